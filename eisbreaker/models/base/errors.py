"""Errors whose message is one sentence meant for the user."""


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the cause."""


class FitError(InputError):
    """The fit gave no result."""


class CancelledError(Exception):
    """Raised from a progress callback to stop long work."""
