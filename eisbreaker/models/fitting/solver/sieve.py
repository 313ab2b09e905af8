"""The most promising starts out of hundreds, found by linear algebra alone.

Blocks in series add up, and a block of a given shape is proportional to its size. So for any
choice of shapes the best sizes, and the misfit that is left, follow from one table of products.
The separation is that of Golub and Pereyra 1973, doi:10.1137/0710036.
"""

from functools import lru_cache
from itertools import combinations_with_replacement, product
from math import comb, prod

import numpy as np

from eisbreaker.models.base.arrays import Array, Floats
from eisbreaker.models.circuits.arcs import is_cable
from eisbreaker.models.circuits.tree import Circuit, Node, evaluator_of, layout_of, leaves
from eisbreaker.models.fitting.solver.problem import Problem
from eisbreaker.models.fitting.solver.starts import Starts, is_plain

# Shapes tried for a block with a time constant, and for one with only an exponent.
_SHAPES, _SLOPES = 36, 4
_MOST_CHOICES = 700
# Choices are alike while each time constant stays within one of this many stretches.
_STRETCHES = 6
_SEED = 17


def sifted(problem: Problem, starts: Starts, spread: float) -> Floats:
    """One start for each arrangement of the processes along the spectrum, the best first."""
    circuit = problem.space.circuit
    plan = _plan_of(circuit)
    shapes = [starts.shapes(kind.blocks[0], kind.count, spread) for kind in plan.kinds]
    table = np.empty((plan.total + 1, problem.omega.size), complex)
    for kind, own in zip(plan.kinds, shapes, strict=True):
        slopes = np.empty((*own.shape, problem.omega.size), complex)
        table[kind.rows] = kind.evaluator(problem.omega, own[:, :, None], slopes)
    table[-1] = problem.z
    rows = table.view(float) * problem.weights
    lengths = np.sqrt(np.vecdot(rows, rows))
    rows /= lengths[:, None]
    sizes, misfit = _best_sizes((rows @ rows.T).take(plan.products))
    order = misfit.argsort()
    firsts = np.full(plan.arrangements, order.size)
    np.minimum.at(firsts, plan.arrangement[order], np.arange(order.size))
    firsts.sort()
    best = order[firsts]
    chosen, sizes = plan.choices.take(best, 1), sizes.take(best, 1)
    # A block of no size has no gradient to make it grow, so it starts as large as the misses.
    sizes = np.where(sizes > 0, sizes, 0.3 * np.sqrt(np.abs(misfit[best])))
    sizes *= lengths[-1] / lengths[chosen]
    values, k = np.empty((len(circuit.names), best.size)), 0
    for kind, own in zip(plan.kinds, shapes, strict=True):
        for block in kind.blocks:
            shape = own.take(chosen[k] - kind.rows.start, 1)
            values[circuit.span(block)] = shape * sizes[k] ** kind.ohms
            k += 1
    for leaf in plan.factors:
        values[circuit.span(leaf)] = starts.plain(leaf, best.size, spread)
    return problem.space.coordinates(values.T)


def _best_sizes(products: Floats) -> tuple[Floats, Floats]:
    """Sizes (block, choice) that are not negative, and their misfits.

    `products` is (block + 1, block + 1, choice), with the data last. Later blocks are settled
    first, and earlier ones make up for any that is held at 0.
    """
    count = len(products) - 1
    pivots, gains = [], []
    for _ in range(count):
        pivots.append(products[0, 0] + 1e-9)
        gains.append(products[0, 1:] / pivots[-1])
        products = products[1:, 1:] - products[1:, :1] * gains[-1]
    misfit = products[0, 0]
    sizes = np.empty((count, misfit.size))
    for k in reversed(range(count)):
        wanted = gains[k][-1]
        for later in range(k + 1, count):
            wanted = wanted - gains[k][later - k - 1] * sizes[later]
        np.maximum(wanted, 0, out=sizes[k])
        misfit += pivots[k] * (wanted - sizes[k]) ** 2
    return sizes, misfit


class _Kind:
    """Blocks that differ only in their names, and so draw on the same shapes."""

    def __init__(self, blocks: list[Node], first_row: int) -> None:
        block = blocks[0]
        self.blocks, self.evaluator = blocks, evaluator_of(block)
        self.count = _SHAPES if not is_plain(block) else 1 if len(block.names) == 1 else _SLOPES
        self.rows = slice(first_row, first_row + self.count)
        r, tau, exponent = np.array([[1.0, 2.0], [1.0, 1.0], [0.8, 0.8]])
        both = np.array([v for leaf in leaves(block) for v in leaf.element.start(r, tau, exponent)])
        # The power of the block's size that each parameter goes with.
        self.ohms = np.log2(both[:, 1:] / both[:, :1])


class _Plan:
    """All that depends on the circuit alone."""

    def __init__(self, circuit: Circuit) -> None:
        self.factors = [leaf for leaf in circuit.leaves if leaf.element.scales]
        alike: dict[object, list[Node]] = {}
        # Cables are the likeliest to have no size, and a resistor is the best to make up for it.
        for block in sorted(circuit.blocks, key=lambda each: (is_cable(each), not is_plain(each))):
            if block not in self.factors:
                alike.setdefault(layout_of(block), []).append(block)
        self.kinds, self.total = list[_Kind](), 0
        for blocks in alike.values():
            self.kinds.append(_Kind(blocks, self.total))
            self.total += self.kinds[-1].count
        shapes = _choices(self.kinds)
        # (block, choice): the row of the table that each block takes.
        self.choices = shapes + [[kind.rows.start] for kind in self.kinds for _ in kind.blocks]
        rows = np.vstack([self.choices, np.full(shapes.shape[1], self.total)])
        self.products = rows[:, None] * (self.total + 1) + rows
        stretches = shapes * _STRETCHES // _SHAPES
        self.arrangement = np.unique(stretches, axis=1, return_inverse=True)[1].ravel()
        self.arrangements = int(self.arrangement.max()) + 1


_plan_of = lru_cache(maxsize=64)(_Plan)


def _choices(kinds: list[_Kind]) -> Array:
    """(block, choice): which of its shapes each block takes. Like blocks take them in order."""
    groups = [(kind.count, len(kind.blocks)) for kind in kinds]
    if prod(comb(count + n - 1, n) for count, n in groups) <= _MOST_CHOICES:
        each = [combinations_with_replacement(range(count), n) for count, n in groups]
        return np.array([sum(choice, ()) for choice in product(*each)]).T
    rng = np.random.default_rng(_SEED)
    return np.vstack(
        [np.sort(rng.integers(count, size=(n, _MOST_CHOICES)), axis=0) for count, n in groups]
    )
