"""A Windows program with no console has no standard streams, and neither have its workers."""

import os
import sys
from pathlib import Path


def ensure_streams() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115 (for good)
