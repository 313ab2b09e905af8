"""How often the range of a change holds the truth, and how often a real change is found.

usage: comparisons.py [CELLS]
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from eisbreaker.models.series.comparison import compared

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from untidy import FlowCell, analysed, untidy

# Factors on the simulated cell's values, and the parts that they change.
CHANGES = {
    "nothing": ({}, []),
    "series resistance +3%": ({"series": 1.03}, ["ohmic"]),
    "charge transfer +25%": ({"reaction": 1.25}, ["activation"]),
    "transport −20%": ({"transport": 0.8, "transport_s": 0.8}, ["transport"]),
    "another electrode": ({"liquid": 1.5, "reaction": 1.8, "layer": 0.5}, ["activation"]),
}


def main(count: int) -> None:
    rng, rows = np.random.default_rng(1), {name: [] for name in CHANGES}
    for seed in range(count):
        cell = FlowCell.drawn(rng)
        before = analysed(untidy(cell, seed))
        for number, (name, (factors, parts)) in enumerate(CHANGES.items(), 1):
            other = replace(cell, **{key: k * getattr(cell, key) for key, k in factors.items()})
            result = compared([before], [analysed(untidy(other, seed + number * count))])
            pairs = zip(result.changes.values(), other.truth - cell.truth, strict=False)
            held = [abs(change.value - true) <= change.reach for change, true in pairs]
            rows[name].append([*held, result.changed == parts])
    print(f"{'Change':24}{'ohmic':>8}{'activ.':>8}{'transp.':>8}{'named':>8}")
    for name, found in rows.items():
        print(f"{name:24}" + "".join(f"{share:8.0%}" for share in np.mean(found, axis=0)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 40)
