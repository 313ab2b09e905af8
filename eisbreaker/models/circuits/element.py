"""What an element declares, and the register of all elements."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any

from eisbreaker.models.base.arrays import Array
from eisbreaker.models.base.estimate import Uncertain

# The impedance and its derivative by each parameter's coordinate: ln p, or p for an exponent.
Response = tuple[Array, tuple[Array, ...]]


@dataclass(frozen=True)
class Parameter:
    label: str
    unit: str
    meaning: str
    is_exponent: bool = False


class AtDc(Enum):
    CONDUCTS = "has a resistance at DC"
    DIVERGES = "grows without limit, apart from a finite part"
    OPEN = "passes no direct current"


@dataclass(frozen=True)
class Inner:
    """A slower arc inside an element. Its time constant follows its resistance."""

    # Where that resistance stands among the parameters.
    size: int
    # The time at the top of the arc, over the time constant.
    apex: float


@dataclass(frozen=True, eq=False)
class Element:
    symbol: str
    title: str
    formula: str
    parameters: tuple[Parameter, ...]
    # Takes ω and the parameters, all as arrays that broadcast.
    response: Callable[..., Response]
    # Parameters that give about the resistance r near the time constant tau, with exponent a.
    start: Callable[[Array, Array, Array], tuple[Any, ...]]
    # The DC resistance, or its finite part.
    resistance: Callable[..., Uncertain] = lambda *_: 0.0
    at_dc: AtDc = AtDc.CONDUCTS
    is_diffusion: bool = False
    is_inductive: bool = False
    # The first two parameters can swap without changing the impedance.
    has_twin_rails: bool = False
    # The response is a factor on the rest of the circuit, and no impedance.
    scales: bool = False
    inner: Inner | None = None
    # As `response`, for 1/Z. Optional: it saves work where the element stands in parallel.
    admittance: Callable[..., Response] | None = None


ELEMENTS: dict[str, Element] = {}


def element(
    symbol: str, title: str, *parameters: Parameter, **traits: Any
) -> Callable[[Callable[..., Response]], Callable[..., Response]]:
    """Declares an element. The first line of the function's docstring is its formula."""

    def register(response: Callable[..., Response]) -> Callable[..., Response]:
        formula = (response.__doc__ or "").splitlines()[0]
        ELEMENTS[symbol] = Element(symbol, title, formula, parameters, response, **traits)
        return response

    return register
