"""The steps from a checkout to a Windows setup program."""
