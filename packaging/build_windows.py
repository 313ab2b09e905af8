"""Builds the Windows setup program and the portable zip. docs/windows.md has the details.

python packaging/build_windows.py python-3.11.9-embed-amd64.zip
"""

import argparse
import hashlib
import subprocess
import sys
from pathlib import Path

from bundle.building import build
from bundle.project import ROOT, BuildError


def main() -> None:
    parser = argparse.ArgumentParser(description="Builds the Windows setup and the portable zip.")
    parser.add_argument("python", type=Path, help="python.org's embeddable package, 64-bit")
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="default: dist")
    parser.add_argument("--quick", action="store_true", help="leave the files uncompressed")
    options = parser.parse_args()
    try:
        built = build(options.python, options.output.resolve(), compressed=not options.quick)
    except (BuildError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))
    for path in (options.python, *built):
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        print(f"{path}\n  {path.stat().st_size / 1e6:.1f} MB, SHA-256 {digest}")


if __name__ == "__main__":
    main()
