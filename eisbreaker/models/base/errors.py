"""Errors whose message is one sentence meant for the user."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

# Gets the traceback of each fault that was contained. The window keeps them in its log.
FAULT_LOG = logging.getLogger("eisbreaker.faults")
FAULT_LOG.addHandler(logging.NullHandler())


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the cause."""


class FitError(InputError):
    """The fit gave no result."""


class OwnFaultError(InputError):
    """The program failed on something that it should have coped with."""


class CancelledError(Exception):
    """Raised from a progress callback to stop long work."""


def explanation(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    return f"The program met a fault of its own ({type(error).__name__}: {error})."


@contextmanager
def faults_contained() -> Iterator[None]:
    """Around the work on one file or spectrum: any fault in it then costs what bad input does."""
    try:
        yield
    except (InputError, CancelledError):
        raise
    except Exception as error:
        FAULT_LOG.exception("Contained")
        raise OwnFaultError(explanation(error)) from error
