"""One electrode against a reference, such as a rotating disc."""

from eisbreaker.models.cell.types.declaration import CAPACITORS, FLAT, POROUS, CellType, Usual

TYPE = CellType(
    "electrode",
    "Single electrode",
    (*POROUS, *FLAT, *CAPACITORS),
    # From 20 µF/cm² for bare metal to a few mF/cm² for a thin catalyst film. Diffusion in a dilute
    # solution has little more, so its time says most: 10 µm of liquid take 0.1 s.
    Usual(0.005, 0.05, 2.0, 0.1),
    {
        "ohmic": "a reference closer to the electrode, or more supporting electrolyte",
        "activation": "a more active or cleaner surface, more overpotential or more heat",
        "transport": "faster rotation or stirring, or more reactant",
    },
    "Measure at a second rotation rate: only transport changes",
    ("charge_transfer_resistance", "double_layer", "exchange_current"),
    words=r"rde|rpm|three.?electrode|(?<![a-z])(rhe|sce|agcl)",
    # The solution between a reference and an electrode has ohms, where a cell has far less.
    suits=lambda c: 0.5 * (c.ohmic_ohm > 2),
    # With α = 0.5 at 25 °C.
    tafel_v=0.1,
)
