"""Small controls that know nothing about cells."""
