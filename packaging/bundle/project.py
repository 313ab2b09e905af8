"""What the build reads from the checkout."""

import re
import runpy
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PARTS = ROOT / "packaging" / "parts"
PINS = ROOT / "constraints.txt"
ICON = ROOT / "eisbreaker" / "resources" / "icon.ico"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
VERSION: str = runpy.run_path(str(ROOT / "eisbreaker" / "version.py"))["__version__"]


class BuildError(Exception):
    """Its text tells whoever builds what to do."""


def version_numbers(version: str) -> list[str]:
    """Windows wants exactly four."""
    release = re.split(r"[^\d.]", version)[0].rstrip(".")
    return [*release.split("."), "0", "0", "0"][:4]
