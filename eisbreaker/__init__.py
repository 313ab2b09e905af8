"""Find where an electrochemical cell loses its voltage."""

__version__ = "0.1.0"
