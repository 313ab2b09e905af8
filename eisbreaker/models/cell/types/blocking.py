"""A cell with no reaction: a capacitor, a porous electrode under nitrogen, or a pellet."""

import math

from eisbreaker.models.cell.types.declaration import (
    CAPACITORS,
    CellType,
    Usual,
)

TYPE = CellType(
    "blocking",
    "Blocking cell",
    (
        *CAPACITORS,
        # A contact or a pellet's bulk comes before the capacitor, and a bend goes with it.
        "R0-Zarc1-PoreBQ1",
        "R0-Zarc1-CPE1",
        "R0-Zarc1-Zarc2-CPE1",
    ),
    Usual(math.inf, math.inf, math.inf, math.inf),
    {
        "ohmic": "a thinner or denser electrolyte, more pressure or more heat",
        "activation": "a thinner or more open electrode, or a more conductive electrolyte",
        "transport": "",
    },
    "Measure with a second thickness: only the electrolyte's part follows it",
    ("esr", "pore_asr", "capacitance", "conductivity", "tortuosity"),
    words=r"block|pellet|supercap|edlc|(?<![a-z])n2(?![a-z\d])",
    # Half way between diffusion's 45° and a capacitor's 90°.
    suits=lambda c: 0.9 * (c.climb_degrees > 67.5),
    endless="blocking",
    titles={"activation": "Loss in the pores"},
    has_area=False,
)
