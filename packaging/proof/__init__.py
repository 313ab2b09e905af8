"""Trying the setup program under Wine."""
