"""An insertion battery, with a liquid or a solid electrolyte."""

import math

from eisbreaker.models.cell.types.declaration import (
    FLAT,
    CellType,
    Usual,
    top_at,
)

TYPE = CellType(
    "battery",
    "Battery",
    FLAT,
    # Film and charge transfer relax within seconds even in the cold. The solid's diffusion follows.
    Usual(math.inf, top_at(0.1), math.inf, top_at(0.05)),
    {
        "ohmic": "better tabs and contacts, a thinner separator or a more conductive electrolyte",
        "activation": "more heat or a middle state of charge, and it grows as the cell ages",
        "transport": "smaller particles or thinner electrodes",
    },
    "Measure at a second temperature: charge transfer changes most",
    ("ohmic_resistance", "film_resistance", "charge_transfer_resistance"),
    words=r"batter|18650|21700|li.?ion|coin|pouch|(?<![a-z])soc|nmc|lfp|digatron|maccor",
    suits=lambda c: 0.7 * (c.climb_degrees > 0 and c.slowest_hz < 0.02) + 0.7 * (c.voltage_v > 2.5),
    # The electrolyte takes seconds to cross a separator, and lithium minutes to cross a particle.
    fastest_diffusion_s=top_at(0.1),
    endless="diffusive",
    has_area=False,
)
