"""The Nernst–Planck model of a laminar channel, marched from the inlet to the outlet.

After Ronen et al. 2018, doi:10.1149/2.0251816jes.
Lengths are in cm, and current densities in A/cm², positive on discharge.
"""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.constants import thermal_voltage
from eisbreaker.models.cell.description import UM_TO_CM, Channel
from eisbreaker.models.channel.chemistry import Chemistry
from eisbreaker.models.channel.equations import AMPERES, TRACE, Equations, NotConvergedError

NODES, STATIONS = 90, 50


@dataclass(frozen=True, eq=False)
class Solution:
    """The channel at one voltage. Arrays along it leave out the inlet itself."""

    voltage: float
    mean_current: float
    x: Floats
    y: Floats
    current: Floats
    # By species: (x, y) in mol/L, and the flux into the cathode in mol/(cm²·s).
    concentration: dict[str, Floats]
    cathode_flux: dict[str, Floats]
    # The current that each member of the reactant's family brings to the cathode.
    carried: dict[str, Floats]
    # Activation, ohmic and concentration, in volts.
    losses: dict[str, Floats]
    # By family: its flow in and out, per cm of width, in mol/s.
    inflow: dict[str, float]
    outflow: dict[str, float]
    anode_current: Floats
    # The reactant at the anode by the outlet, as a share of what the catholyte had.
    crossover: float


class NernstPlanck:
    def __init__(
        self, channel: Channel, chemistry: Chemistry, temperature_k: float, refinement: float = 1.0
    ) -> None:
        self.channel, self.chemistry = channel, chemistry
        self.thermal_v = thermal_voltage(temperature_k)
        height = channel.height_um * UM_TO_CM
        stream = channel.catholyte_height_um / channel.height_um
        # Current is singular at the inlet, so the stations crowd there.
        self.x = channel.length_cm * np.linspace(0, 1, round(STATIONS * refinement) + 1) ** 3
        reach = chemistry.named(chemistry.reactant).diffusivity * channel.length_cm
        reach /= channel.velocity_cm_s * height**2
        layer = np.sqrt(reach) if channel.flow == "plug" else np.cbrt(reach) / 2
        self.y = height * _graded(round(NODES * refinement), min(layer, stream), stream)
        faces = np.r_[0, (self.y[1:] + self.y[:-1]) / 2, height] / height
        shares = np.diff(channel.flow_below(faces))
        self.flow = channel.velocity_cm_s * height * shares
        self.equations = Equations(chemistry, self.y, self.thermal_v)
        catholyte = np.diff(channel.flow_below(np.minimum(faces, stream))) / shares
        acid = chemistry.by_basic(dict.fromkeys(chemistry.acid, channel.acid_m))
        reactant = chemistry.by_basic({chemistry.reactant: channel.bromine_m})
        self.inlet_totals = acid + np.maximum(catholyte[:, None], TRACE) * reactant
        logs = self.equations.equilibrium(self.inlet_totals)
        self.inlet = np.c_[logs, np.zeros(len(logs))]
        self.inlet[:, -1] = -self.equations.anode.drive(self.inlet[-1], 0.0)
        self.ocv = self.thermal_v * float(self.equations.cathode.drive(self.inlet[0], 0.0))

    def solve(self, voltage: float) -> Solution:
        """Raises NotConvergedError where Newton's method finds no answer."""
        with np.errstate(all="ignore"):
            states, charges = self._march(voltage / self.thermal_v)
            return self._solution(voltage, np.array(states), charges)

    def _first_state(self, potential: float) -> Floats:
        """The voltage is approached in strides, as the inlet is far from its final state."""
        rate, state = self.flow / self.x[1], self.inlet
        reached, stride = self.ocv / self.thermal_v, 4.0
        for _ in range(200):
            aim = reached + float(np.clip(potential - reached, -stride, stride))
            try:
                state = self.equations.solve(state, rate, self.inlet_totals, aim)
            except NotConvergedError:
                if (stride := stride / 3) < 0.02:
                    break
                continue
            if abs(aim - potential) < 1e-9:
                return state
            reached, stride = aim, stride * 1.5
        raise NotConvergedError

    def _march(self, potential: float) -> tuple[list[Floats], list[float]]:
        """Second-order backward differences, and first-order where those would go negative."""
        equations, widths = self.equations, np.diff(self.x)
        states, totals, charges = [self._first_state(potential)], [self.inlet_totals], [0.0]
        charges.append(widths[0] * self._current(states[0]))
        for k in range(1, widths.size):
            totals = [totals[-1], equations.concentrations(states[-1]) @ equations.composition]
            ratio = widths[k] / widths[k - 1]
            guess = (
                states[-1] if k < 4 else states[-1] + np.clip(states[-1] - states[-2], -0.3, 0.3)
            )
            for lean in (ratio**2 / (1 + 2 * ratio) if k > 2 else 0.0, 0.0):
                width = widths[k] * (1 - lean / ratio)
                history = totals[1] + lean * (totals[1] - totals[0])
                try:
                    states.append(equations.solve(guess, self.flow / width, history, potential))
                    break
                except NotConvergedError:
                    if not lean:
                        raise
                    guess = states[-1]
            # The same formula sums the current, so that charge and matter balance exactly.
            charges.append(
                charges[-1] + lean * (charges[-1] - charges[-2]) + width * self._current(states[-1])
            )
        return states, charges

    def _current(self, state: Floats) -> float:
        """From the ions' flux, which is well conditioned even where the kinetics are not."""
        return float(
            -AMPERES * self.equations.fluxes(state)[len(state) // 2] @ self.equations.charges
        )

    def _solution(self, voltage: float, states: Floats, charges: list[float]) -> Solution:
        equations, chemistry, potential = self.equations, self.chemistry, voltage / self.thermal_v
        names, c = [species.name for species in chemistry.species], equations.concentrations(states)
        current = np.array([self._current(state) for state in states])
        wall_flux = -np.array([equations.fluxes(state)[0] for state in states])
        conductivity = (
            AMPERES / self.thermal_v * c @ (equations.charges**2 * equations.diffusivities)
        )
        ohmic = current * np.trapezoid(1 / conductivity, self.y, axis=1)
        at_cathode = equations.cathode.drive(states[:, 0], potential)
        activation = self.thermal_v * (at_cathode - equations.anode.drive(states[:, -1], 0.0))
        family = equations.composition[:, chemistry.basics.index(chemistry.reactant)]
        per_mole = (
            AMPERES * chemistry.cathode.electrons / -chemistry.cathode.makes[chemistry.reactant]
        )
        ends = (
            self.flow @ totals / 1e3
            for totals in (self.inlet_totals, c[-1] @ equations.composition)
        )
        inflow, outflow = (dict(zip(chemistry.basics, end.tolist(), strict=True)) for end in ends)
        return Solution(
            voltage=voltage,
            mean_current=charges[-1] / self.channel.length_cm,
            x=self.x[1:],
            y=self.y,
            current=current,
            concentration={name: c[..., k] for k, name in enumerate(names)},
            cathode_flux={name: wall_flux[:, k] / 1e3 for k, name in enumerate(names)},
            carried={
                n: per_mole * family[k] * wall_flux[:, k] for k, n in enumerate(names) if family[k]
            },
            losses={
                "Activation": activation,
                "Ohmic": ohmic,
                "Concentration": self.ocv - voltage - activation - ohmic,
            },
            inflow=inflow,
            outflow=outflow,
            anode_current=-np.array([equations.anode.rate(state[-1], 0.0)[0] for state in states]),
            crossover=float(c[-1, -1] @ family / self.channel.bromine_m),
        )


def _graded(count: int, layer: float, stream: float) -> Floats:
    """Nodes from 0 to 1 that crowd toward both walls and where the streams meet."""
    fine = np.sin(np.linspace(0, np.pi / 2, 4001)) ** 2
    density = 1 / (fine + 0.03 * layer) + 0.4 / (1 - fine + 0.1 * layer)
    density += 0.3 / (np.abs(fine - stream) + layer) + 1.5
    total = np.r_[0, np.cumsum(np.diff(fine) * (density[1:] + density[:-1]) / 2)]
    return np.asarray(np.interp(np.linspace(0, total[-1], count + 1), total, fine))
