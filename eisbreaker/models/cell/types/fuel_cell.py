"""A polymer-electrolyte fuel cell, or a stack of them."""

from eisbreaker.models.cell.types.declaration import POROUS, CellType, Usual, top_at

TYPE = CellType(
    "fuel-cell",
    "Fuel cell",
    POROUS,
    # A catalyst layer holds about 0.02 F/cm². Oxygen transport tops out at 1 to 50 Hz.
    Usual(0.05, top_at(1), 0.1, top_at(1)),
    {
        "ohmic": "a thinner or wetter membrane, more compression or cleaner plates",
        "activation": "more catalyst, a wetter catalyst layer, more pressure or more heat",
        "transport": "more air, more back pressure, or a diffusion layer that floods less",
    },
    "Measure again with more air or with oxygen: only transport changes",
    ("hfr", "pore_asr"),
    words=r"fuel.?cell|pemfc|(?<![a-z])mea(?![a-z])|scribner",
    # Its membrane gives a few milliohms, and it runs below the 1.23 V of water.
    suits=lambda c: 0.4 * (c.ohmic_ohm < 0.015) + 0.4 * (c.current_a > 0.5 and c.voltage_v < 1),
    # The cathode alone, with α = 0.5 at 80 °C.
    tafel_v=0.12,
    fastest_diffusion_s=top_at(100),
    usual_load_a_cm2=1.0,
    pores="Catalyst layer, protons",
)
