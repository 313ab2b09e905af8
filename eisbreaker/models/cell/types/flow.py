"""A redox flow cell, with felt or paper electrodes."""

from eisbreaker.models.cell.types.declaration import FLAT, POROUS, CellType, Usual

TYPE = CellType(
    "flow",
    "Flow cell",
    (*POROUS, *FLAT),
    # 3 mm of felt holds under 0.5 F/cm²; a capacitance above 2 is that of the electrolyte's
    # concentration. Diffusion across 10 µm of liquid takes 0.1 s.
    Usual(0.5, 0.05, 2.0, 0.1, thickness_um=3000.0),
    {
        "ohmic": "a thinner membrane, more compression, cleaner contacts or a stronger electrolyte",
        "activation": "a treated or catalysed electrode, more surface, more reactant or more heat",
        "transport": "a faster flow, more reactant, or a more open electrode or flow field",
    },
    "Measure at a second flow rate: only transport changes",
    ("exchange_current_density", "solid_asr", "liquid_asr", "reaction_asr"),
    words=r"flow|rfb|vanadium|felt|ml.?min",
    suits=lambda _: 0.3,
    # Two electrodes, with α = 0.5 at 25 °C.
    tafel_v=0.21,
)
