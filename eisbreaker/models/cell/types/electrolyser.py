"""A water electrolyser with a polymer membrane."""

import math

from eisbreaker.models.cell.types.declaration import (
    POROUS,
    CellType,
    Usual,
)

TYPE = CellType(
    "electrolyser",
    "Electrolyser",
    POROUS,
    # Iridium oxide holds up to 1 F/cm², so at low current the reaction's arc is slow.
    Usual(1.0, math.inf, 5.0, math.inf),
    {
        "ohmic": "a thinner membrane, more compression, coated transport layers or more heat",
        "activation": "more anode catalyst, a closer contact to it, or more heat",
        "transport": "a faster water flow, more pressure, or a transport layer that clears gas",
    },
    "Measure at a second current: only activation falls as 1/current",
    ("hfr", "pore_asr"),
    words=r"electroly[sz]|(pem|aem)we",
    # Water splits from about 1.45 V.
    suits=lambda c: 0.9 * (1.45 < c.voltage_v < 2.5 and c.current_a > 0.01),
    # The anode alone, with α = 0.5 at 80 °C.
    tafel_v=0.12,
    pores="Catalyst layer",
)
