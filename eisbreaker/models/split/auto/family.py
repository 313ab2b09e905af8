"""The models among which Auto chooses, and starting values for them from a sketch of the arcs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.circuits.diffusion import LAYER_APEX
from eisbreaker.models.fitting.definitions.model import Model, Setting
from eisbreaker.models.fitting.definitions.presets import model_named, with_switches

Values = dict[str, float]
# Plain depressed arcs, which describe anything and explain nothing. They sketch the spectrum.
SKETCHES = (
    "randles+cpe",
    "randles+cpe+arc-2",
    "randles+cpe+arc-2+arc-3",
    "randles+cpe+arc-2+arc-3+arc-4",
)
_PORE = "porous+cpe+one-rail"
# By the number of processes: what could be behind them.
PHYSICAL = {
    1: (_PORE,),
    2: (
        f"{_PORE}+diffusion",
        f"{_PORE}+arc-2",
        f"{_PORE}+diffusion+in-pore",
        f"{_PORE}+arc-2+in-pore",
        "randles+cpe+diffusion",
    ),
    3: (
        f"{_PORE}+diffusion+arc-2",
        f"{_PORE}+arc-2+arc-3",
        f"{_PORE}+diffusion+in-pore+arc-2",
        "randles+cpe+diffusion+arc-2",
    ),
    4: (f"{_PORE}+diffusion+arc-2+arc-3",),
}
# By the number of arcs before an end that does not close.
ENDLESS = {
    0: ("R0-CPE1", "R0-PoreBQ1"),
    1: ("randles+cpe+open-end", "randles+cpe+warburg", f"{_PORE}+open-end"),
    2: ("randles+cpe+arc-2+open-end", "randles+cpe+warburg+arc-2"),
    3: ("randles+cpe+arc-2+arc-3+open-end",),
}
RESISTOR = "R0"
# A flatter arc has tails so long that they pass for ohmic resistance, or for another process.
_LOWEST_ALPHA = 0.55
# The liquid rail over the Faradaic resistance: a reaction that fills the pore, or only its mouth.
_RAIL_RATIOS = (0.7, 5.0)


@dataclass(frozen=True)
class Process:
    resistance: float
    tau: float
    alpha: float = 0.9


class Family:
    """For points that run from high frequency to low."""

    def __init__(self, omega: Floats, z: Complexes, fixed: Mapping[str, float]) -> None:
        self.omega, self.z, self.fixed = omega, z, fixed
        top = z[: max(z.size // 4, 1)]
        # An arc holds at most three times its height in Re on its fast side.
        self.series = max(float(np.median(np.sort(top.real)[:3])), 1e-3 * float(abs(z).min()))
        self.least_series = 0.5 * float((top.real - 3 * np.maximum(-top.imag, 0)).min())
        # Further out, an arc is only a resistance on the one side and a capacitor on the other.
        self.times = (0.1 / float(omega[0]), 30 / float(omega[-1]))

    def member(self, name: str, extras: Iterable[str]) -> Model:
        model = with_switches(model_named(name), set(extras))
        return self.bounded(model)

    def bounded(self, model: Model) -> Model:
        circuit, settings = model.circuit, {}
        for name, parameter in zip(circuit.names, circuit.parameters, strict=True):
            if parameter.unit == "Hz":
                settings[name] = Setting(fixed=self.fixed["f_step"])
            elif (
                name in ("R0", "R_ext") and self.least_series > 0 and "R_solid" not in circuit.names
            ):
                settings[name] = Setting(lower=_round(self.least_series))
            elif name in ("alpha", "CPE1_1", "alpha_skin") or name.startswith("alpha_arc"):
                settings[name] = Setting(lower=_LOWEST_ALPHA if model.kind != "circuit" else None)
            elif name.startswith("tau_") or name == "Ws1_1":
                settings[name] = Setting(lower=_round(self.times[0]), upper=_round(self.times[1]))
        settings = {name: setting for name, setting in settings.items() if setting != Setting()}
        return replace(model, settings=settings, weighting="noise")

    def defaults(self) -> Values:
        """For all that is not an arc. A circuit's extras go by their numbered names."""
        top, end, slowest = float(self.omega[0]), self.z[-1], float(self.omega[-1])
        inductance = max(float(self.z[0].imag), 0.01 * float(abs(self.z[0]))) / top
        height = max(-float(end.imag), 1e-3 * float(abs(end)))
        loop = int(np.argmax(self.z.imag * (self.omega < top / 100)))
        values = {
            "L L0 L_skin La0_0": inductance,
            "M Lm0": 0.3 * inductance,
            "alpha_skin La0_1": 0.97,
            "R0 R_ext": 0.95 * self.series,
            "t_delay Delay0": 0.02 / top,
            "g_step Step0_0": self.fixed.get("g_step", 1.0),
            "f_step Step0_1": self.fixed.get("f_step", 1.0),
            "R_loop": max(2.5 * float(self.z[loop].imag), 1e-3 * self.series),
            "tau_loop": 1 / float(self.omega[loop]),
            "W1": height * slowest**0.5,
            "Q_end CPE1_0": 1 / (height * slowest**0.75),
            "alpha_end CPE1_1": 0.75,
            "PoreBQ1_0": max(3 * (float(np.median(self.z.real)) - self.series), 0.1 * self.series),
            "PoreBQ1_1": 1 / (height * slowest**0.9),
            "PoreBQ1_2": 0.9,
        }
        return {name: value for names, value in values.items() for name in names.split()}

    def newcomers(self, count: int) -> list[Process]:
        """Arcs spread over the sweep, each as large as the spectrum is high there."""
        places = np.linspace(0, self.z.size - 1, 2 * count + 1)[1::2].round().astype(int)
        heights = np.maximum(-self.z.imag[places], 0.005 * np.abs(self.z[places]))
        return [
            Process(float(h), 1 / float(w))
            for h, w in zip(heights, self.omega[places], strict=True)
        ]


def slots(model: Model) -> list[str]:
    """The places for a process, in the order in which they usually come."""
    names = model.circuit.names
    order = ("R1", "R_faradaic", "R_arc2", "R_arc3", "R_arc4", "R_diffusion", "Ws1_0")
    return [name for name in order if name in names]


def filled(slot: str, process: Process, rail_ratio: float = 1.0) -> Values:
    r, tau, alpha = process.resistance, process.tau, process.alpha
    if slot == "R1":
        return {"R1": r, "CPE1_0": tau**alpha / r, "CPE1_1": alpha, "C1": tau / r}
    if slot == "R_faradaic":
        root, alpha = rail_ratio**0.5, min(alpha + 0.08, 0.97)
        faradaic = r * float(np.tanh(root)) / root
        tau *= 1 + 0.1 * rail_ratio
        rails = {"R_liquid": rail_ratio * faradaic, "R_solid": 0.1 * rail_ratio * faradaic}
        return rails | {slot: faradaic, "Q": tau**alpha / faradaic, "alpha": alpha}
    if slot in ("R_diffusion", "Ws1_0"):
        return {slot: r, "tau_diffusion": tau / LAYER_APEX, "Ws1_1": tau / LAYER_APEX}
    return {slot: r, f"tau_{slot[2:]}": tau, f"alpha_{slot[2:]}": alpha}


def processes_in(model: Model, values: Values) -> list[Process]:
    """Those of a sketch, fastest first."""
    found = []
    for slot in slots(model):
        if slot == "R1":
            alpha = values["CPE1_1"]
            tau = (values[slot] * values["CPE1_0"]) ** (1 / alpha)
        else:
            tau, alpha = values[f"tau_{slot[2:]}"], values[f"alpha_{slot[2:]}"]
        found.append(Process(values[slot], tau, alpha))
    return sorted(found, key=lambda process: process.tau)


def merged(processes: Sequence[Process]) -> list[list[Process]]:
    """One process fewer, by each way of joining two neighbours: a pore looks like two arcs."""
    return [
        [*processes[:k], _joined(*processes[k : k + 2]), *processes[k + 2 :]]
        for k in range(len(processes) - 1)
    ]


def _joined(first: Process, second: Process) -> Process:
    larger = max(first, second, key=lambda process: process.resistance)
    return Process(first.resistance + second.resistance, larger.tau, 0.85)


def arrangements(model: Model, processes: Sequence[Process], every: bool = True) -> list[Values]:
    """Ways to deal the processes, which run from fast to slow, to the model's places."""
    places, found = slots(model), []
    for order in permutations(range(len(places))) if every else [range(len(places))]:
        at = dict(zip(places, order, strict=True))
        plain = [at[slot] for slot in places if slot.startswith("R_arc")]
        # Diffusion is slower than the double layer that it feeds, and plain arcs are all alike.
        fed = [at[slot] for slot in places if slot in ("R_diffusion", "Ws1_0")]
        fed += plain[:1] * ("in-pore" in model.switches and not fed)
        if places and (plain != sorted(plain) or min(fed, default=9) < order[0] or order[0] > 1):
            continue
        for ratio in _RAIL_RATIOS if "R_faradaic" in at else (1.0,):
            found.append(
                {k: v for s in places for k, v in filled(s, processes[at[s]], ratio).items()}
            )
    return found


def _round(bound: float) -> float:
    return float(f"{bound:.2g}")
