"""Starting values drawn from the data."""

from itertools import combinations

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.circuits.arcs import is_cable
from eisbreaker.models.circuits.element import AtDc
from eisbreaker.models.circuits.limits import dc_limit, time_constant
from eisbreaker.models.circuits.tree import Leaf, Node, leaves, shape_of
from eisbreaker.models.fitting.solver.problem import Problem

_MOST_SWAPS, _TRIES_PER_SWAP = 10, 4


def is_plain(block: Node) -> bool:
    """Whether a block is a lone element with no time constant of its own."""
    return isinstance(block, Leaf) and (
        block.symbol in ("R", "W") or is_cable(block) or block.element.at_dc is AtDc.OPEN
    )


class Starts:
    """Gives each process of the circuit a time constant, and the size the data have there."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.space, self.rng, self.z = problem.space, rng, problem.z
        self.log_tau = -np.log(problem.omega)
        modulus = np.abs(problem.z)
        # An arc of resistance R reaches a height of about R/2.
        self.log_size = np.log(np.maximum(2 * np.abs(problem.z.imag), 0.02 * modulus))
        self.smallest = max(float(problem.z.real.min()), 0.05 * float(modulus.min()))
        # Time constants are drawn most often where the phase shows that something happens.
        activity = np.cumsum(0.1 + np.sqrt(np.maximum(-problem.z.imag, 0) / modulus))
        self.activity = (activity - activity[0]) / (activity[-1] - activity[0])
        blocks = [block for block in self.space.circuit.blocks if not is_plain(block)]
        self.unlike_pairs = [
            (a, b) for a, b in combinations(blocks, 2) if shape_of(a) != shape_of(b)
        ]

    def fresh(self, count: int, spread: float) -> Floats:
        """`spread` is 0 for starts that follow the data closely, and about 1 for bold ones."""
        blocks = self.space.circuit.blocks
        processes = sum(not is_plain(block) for block in blocks)
        # Each process gets its own stretch of the spectrum, in an order that varies.
        stretches = np.argsort(self.rng.random((processes, count)), axis=0)
        places = iter((stretches + self.rng.random((processes, count))) / max(processes, 1))
        columns: list[Floats] = []
        for block in blocks:
            if isinstance(block, Leaf) and is_plain(block):
                columns += self.plain(block, count, spread)
                continue
            log_tau = np.interp(next(places), self.activity, self.log_tau)
            log_tau += self.rng.normal(0, 0.3 + 2 * spread, count)
            columns += self._process(block, log_tau, spread)
        return self.space.coordinates(np.array(columns).T)

    def shapes(self, block: Node, count: int, spread: float) -> Floats:
        """Values (parameter, shape) for one block, from the fastest to the slowest."""
        if isinstance(block, Leaf) and is_plain(block):
            ones = np.ones(count)
            return np.array(block.element.start(ones, ones, 1 - 0.6 / count * np.arange(count)))
        first, last = self.log_tau[0] - 1.5, self.log_tau[-1] + 2
        log_tau = first + (last - first) / count * (np.arange(count) + self.rng.random())
        r = np.exp(np.interp(log_tau, self.log_tau, self.log_size))
        return np.array(self._branch(block, r, log_tau, spread))

    def varied(self, parents: Floats, count: int, spread: float) -> Floats:
        """Good solutions with one or two of their parts drawn anew."""
        circuit = self.space.circuit
        parts = list(dict.fromkeys([*circuit.blocks, *circuit.leaves]))
        covers = np.array([[name in part.names for name in self.space.names] for part in parts])
        first, second = self.rng.integers(len(parts), size=(2, count))
        redrawn = covers[first] | (covers[second] & (self.rng.random((count, 1)) < 0.5))
        kept = parents[np.arange(count) % len(parents)]
        # A part that has run to the edge of its range has no gradient to bring it back.
        idle = (kept < self.space.lower + 3) | (kept > self.space.upper - 3)
        redrawn |= idle & ~self.space.is_exponent & (self.rng.random((count, 1)) < 0.5)
        return np.where(redrawn, self.fresh(count, spread), kept)

    def swapped(self, x: Floats) -> Floats:
        """The solution with two unlike blocks given each other's process, for every such pair.

        A diffusion element fits an arc nearly as well as the arc's own block does, and no small
        step leads from the one arrangement to the other.
        """
        circuit, values = self.space.circuit, self.space.values(x[None])[:, 0]
        named, starts = dict(zip(circuit.names, values, strict=True)), []
        for pair in self.unlike_pairs[:_MOST_SWAPS]:
            changed = np.tile(values, (_TRIES_PER_SWAP, 1))
            for block, other in (pair, pair[::-1]):
                log_tau = np.log(time_constant(other, values[circuit.span(other)]))
                log_tau = np.clip(log_tau, self.log_tau[0] - 1, self.log_tau[-1] + 1)
                size = np.exp(np.interp(log_tau, self.log_tau, self.log_size))
                r = np.clip(dc_limit(other, named)[0], size / 30, 3 * size)
                drawn = self._branch(
                    block, np.full(_TRIES_PER_SWAP, r), np.full(_TRIES_PER_SWAP, log_tau), 0
                )
                changed[:, circuit.span(block)] = np.array(drawn).T
            starts.append(self.space.coordinates(changed))
        return np.concatenate([np.empty((0, x.size)), *starts])

    def plain(self, leaf: Leaf, count: int, spread: float) -> list[Floats]:
        end = 0 if leaf.symbol == "R" or is_cable(leaf) else -1
        if leaf.symbol == "R":
            size = self.smallest
        else:
            reactance = self.z[end].imag if leaf.element.is_inductive else -self.z[end].imag
            size = max(reactance, 0.05 * abs(self.z[end]))
        r = size * np.exp(-np.abs(self.rng.normal(0, 0.3 + 1.5 * spread, count)))
        return self._leaf(leaf, r, np.full(count, self.log_tau[end]), spread)

    def _process(self, node: Node, log_tau: Floats, spread: float) -> list[Floats]:
        if all(leaf.symbol == "R" or leaf.element.is_inductive for leaf in leaves(node)):
            at_the_top = self.rng.random(log_tau.size) < 0.6
            log_tau = np.where(at_the_top, self.log_tau[0] + self.rng.normal(size=1), log_tau)
        log_size = np.interp(log_tau, self.log_tau, self.log_size)
        r = np.exp(log_size + self.rng.normal(0, 0.3 + spread, log_tau.size))
        return self._branch(node, r, log_tau, spread)

    def _branch(self, node: Node, r: Floats, log_tau: Floats, spread: float) -> list[Floats]:
        if isinstance(node, Leaf):
            return self._leaf(node, r, log_tau, spread)
        columns = []
        for child in node.children:
            if node.parallel or (isinstance(child, Leaf) and child.symbol == "R"):
                columns += self._branch(child, r, log_tau, spread)
            else:
                # What stands behind a resistor inside an arc shows at lower frequency.
                room = np.maximum(self.log_tau[-1] + 1 - log_tau, 1)
                slower = log_tau + room * self.rng.uniform(0.1 - 0.4 * spread, 1, r.size)
                columns += self._process(child, slower, spread)
        return columns

    def _leaf(self, leaf: Leaf, r: Floats, log_tau: Floats, spread: float) -> list[Floats]:
        exponent = self.rng.uniform(0.7 - 0.25 * min(spread, 1), 0.97, r.size)
        columns = list(leaf.element.start(r / leaf.copies, np.exp(log_tau), exponent))
        if len(columns) > 2:
            # The element's guess sets its parameters' ratios; the search needs those varied too.
            columns[0] = columns[0] * np.exp(self.rng.normal(0, 0.3 + spread, r.size))
        return columns
