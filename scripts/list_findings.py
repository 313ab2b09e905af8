"""Rewrites the table that ends docs/findings.md. Run: python scripts/list_findings.py"""

from pathlib import Path

from eisbreaker.models.base.finding_kinds import KINDS

PAGE = Path(__file__).parent.parent / "docs" / "findings.md"
HEADING = "| Kind | Meaning |\n| --- | --- |\n"

if __name__ == "__main__":
    introduction, _ = PAGE.read_text(encoding="utf-8").split(HEADING)
    rows = "".join(f"| `{kind}` | {meaning} |\n" for kind, meaning in KINDS.items())
    PAGE.write_text(introduction + HEADING + rows, encoding="utf-8", newline="\n")
