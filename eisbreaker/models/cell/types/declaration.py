"""What a type of cell declares, and what holds while the type is not known."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

# Auto's candidates, by their names as models. Plain arcs, up to four, are always tried as well.
PORE = "porous+cpe+one-rail"
POROUS = (
    PORE,
    f"{PORE}+diffusion",
    f"{PORE}+arc-2",
    f"{PORE}+diffusion+in-pore",
    f"{PORE}+arc-2+in-pore",
    f"{PORE}+diffusion+arc-2",
    f"{PORE}+arc-2+arc-3",
    f"{PORE}+diffusion+in-pore+arc-2",
    f"{PORE}+diffusion+arc-2+arc-3",
    f"{PORE}+open-end",
)
FLAT = (
    "randles+cpe+diffusion",
    "randles+cpe+diffusion+arc-2",
    "randles+cpe+open-end",
    "randles+cpe+warburg",
    "randles+cpe+arc-2+open-end",
    "randles+cpe+warburg+arc-2",
    "randles+cpe+arc-2+arc-3+open-end",
)
CAPACITORS = ("R0-CPE1", "R0-PoreBQ1")


def top_at(hertz: float) -> float:
    """The time of an arc whose top lies at this frequency."""
    return 1 / (2 * math.pi * hertz)


@dataclass(frozen=True)
class Usual:
    """For an arc. Capacitances are per geometric area, and times are 1/ω at its top."""

    # It is usually activation while it is below both of these.
    double_layer_f_cm2: float
    activation_s: float
    # It is usually transport once it is above either of these.
    transport_f_cm2: float
    transport_s: float
    # Transport usually has more than this.
    least_transport_f_cm2: float = 0.0
    # The capacitances are for an electrode this thick, and go with its thickness.
    thickness_um: float | None = None


@dataclass(frozen=True)
class Clues:
    """What a spectrum and its file show before anything is confirmed."""

    # The file's name and format.
    words: str
    ohmic_ohm: float
    # How the points end, if they still climb: in degrees above the real axis, and else 0.
    climb_degrees: float
    slowest_hz: float
    current_a: float
    voltage_v: float
    celsius: float


@dataclass(frozen=True, eq=False)
class CellType:
    key: str
    title: str
    candidates: tuple[str, ...]
    usual: Usual
    # What usually lowers each part.
    advice: Mapping[str, str]
    # The measurement that tells its activation from its transport.
    deciding: str
    # Keys of `split.answer.quantities`: what its lab reports.
    quantities: tuple[str, ...] = ()
    # Words in a file's name or format that point to it, and how well the rest suits it, up to 1.
    words: str = r"$^"
    suits: Callable[[Clues], float] = lambda _: 0.0
    # Activation times the current is at most this: RT/αnF for each electrode that is polarized,
    # doubled where the reaction crowds into the pores' mouths (Perry, Newman and Cairns 1998).
    tafel_v: float = math.inf
    # The load at which it is commonly measured, if transport can hide in its one arc.
    usual_load_a_cm2: float = 0.0
    # No diffusion of its is faster. This is the top of the arc for 6 µm of liquid.
    fastest_diffusion_s: float = top_at(10)
    # How its spectrum ends where it has no DC limit: "diffusive" or "blocking".
    endless: str = ""
    # What its lab calls the pores, where their resistance is a row of its own.
    pores: str = ""
    # Its own names for the three parts.
    titles: Mapping[str, str] = field(default_factory=dict)
    # Where the area is seldom known, it is not asked for and names no arc.
    has_area: bool = True

    def likelihood(self, clues: Clues) -> float:
        return self.suits(clues) + bool(re.search(self.words, clues.words, re.IGNORECASE))


# It claims only what the types have in common. A gas arc in a solid-oxide cell can be as fast as
# 20 Hz, and a disc's diffusion can have a double layer's capacitance.
UNKNOWN = CellType(
    "",
    "Not stated",
    (*POROUS, *FLAT, *CAPACITORS),
    Usual(0.1, 0.05, 2.0, 0.1, least_transport_f_cm2=0.1),
    {
        "ohmic": "a thinner membrane or separator, more compression or cleaner contacts",
        "activation": "a more active electrode, more surface or more heat",
        "transport": "a better supply of reactant",
    },
    "Say what type of cell it is, or measure at a second flow rate or current",
    tafel_v=0.12,
)
