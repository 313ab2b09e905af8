"""A solid-oxide cell, as a fuel cell or as an electrolyser."""

import math

from eisbreaker.models.cell.types.declaration import (
    FLAT,
    POROUS,
    CellType,
    Usual,
    top_at,
)

TYPE = CellType(
    "solid-oxide",
    "Solid-oxide cell",
    (*POROUS, *FLAT),
    # Charge transfer lies above 100 Hz, and gas diffusion and conversion below 20 Hz (Leonide et
    # al. 2008, doi:10.1149/1.2801372). Its oxides' chemical capacitance says little.
    Usual(1.0, top_at(100), math.inf, top_at(20)),
    {
        "ohmic": "a thinner electrolyte, better current collection or more heat",
        "activation": "finer or infiltrated electrodes, or more heat",
        "transport": "more fuel flow, more steam in the fuel, or a thinner or more open support",
    },
    "Measure with another fuel flow or steam content: only the gas arcs change",
    ("ohmic_asr", "polarization_asr"),
    words=r"sofc|soec|solid.?oxide|ysz",
    suits=lambda c: 1.0 * (c.celsius > 400),
    # Two electrodes, with α = 0.5 and n = 2 at 780 °C.
    tafel_v=0.36,
    fastest_diffusion_s=top_at(100),
)
