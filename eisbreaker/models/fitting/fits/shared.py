"""Fitting a series together, with some parameters common to all its spectra.

The normal equations are an arrow: a small block for each spectrum, joined only through the
shared parameters. Eliminating the blocks (a Schur complement) makes the cost linear.
"""

import copy
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.wording import listed
from eisbreaker.models.fitting.fits.fit import assembled, reweighted
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.solver.problem import Problem
from eisbreaker.models.fitting.solver.search import search
from eisbreaker.models.fitting.solver.statistics import ROUNDING, summarised

_CHUNK, _MAX_STEPS = 256, 80
# Sharing may raise a spectrum's χ² by this much, and by 3 more for each shared parameter.
_DISAGREEMENT = 12.0


def fit_together(
    singles: Sequence[Fit], names: Collection[str], progress: Progress = no_progress
) -> list[Fit]:
    """`singles` are the spectra's own fits of one model, which give the start and the noise."""
    with np.errstate(all="ignore"):
        series = _Series(singles, names)
        x = series.descend(series.start, progress)
        if series.rescue(x, progress):
            x = series.descend(x, progress)
        return series.results(x)


def _inverse_root(matrix: Floats) -> Floats:
    """F with F·Fᵀ = matrix⁻¹; a direction with no curvature gets a huge error, not a failure."""
    sizes, directions = np.linalg.eigh(matrix)
    floor = 1e-15 * sizes.max(axis=-1, keepdims=True, initial=1e-12)
    return np.asarray(directions / np.sqrt(np.where(sizes > floor, sizes, 1e-12))[..., None, :])


class _Series:
    def __init__(self, singles: Sequence[Fit], names: Collection[str]) -> None:
        self.singles, self.names, model = singles, frozenset(names), singles[0].model
        if any(fit.model != model or fit.held.keys() != singles[0].held.keys() for fit in singles):
            raise InputError("Spectra can share parameters only when they have the same model.")
        if len({fit.spectrum.area_normalised for fit in singles}) > 1:
            raise InputError("Spectra in Ω and in Ω·cm² cannot share parameters.")
        self.problems = [Problem.of(fit.spectrum, fit.mask, model, fit.held) for fit in singles]
        space = self.problems[0].space
        if stuck := sorted(self.names - set(space.names)):
            model.position(stuck[0])
            raise InputError(f"{model.label(stuck[0])} is fixed or tied, so it cannot be shared.")
        self.shared = np.array([name in self.names for name in space.names])
        self.start = np.array([space.coordinates(fit.values) for fit in singles])
        self.noise = np.empty(len(singles))
        for k, problem in enumerate(self.problems):
            if model.robust:
                problem, self.start[k] = reweighted(problem, self.start[k])
                self.problems[k] = problem
            misfit = np.sum(np.abs(problem.residuals(self.start[k])) ** 2)
            self.noise[k] = max(misfit / problem.degrees_of_freedom, ROUNDING**2)
        self.lower = np.array([problem.space.lower for problem in self.problems])
        self.upper = np.array([problem.space.upper for problem in self.problems])
        self.lower[:, self.shared] = self.lower[:, self.shared].min(axis=0)
        self.upper[:, self.shared] = self.upper[:, self.shared].max(axis=0)
        self.stacks = [
            _stacked(self.problems[k : k + _CHUNK]) for k in range(0, len(singles), _CHUNK)
        ]
        self.own_chi2 = self.normal(self.start)[:, -1, -1]
        self.start[:, self.shared] = np.median(self.start[:, self.shared], axis=0)

    def normal(self, x: Floats) -> Floats:
        """Each spectrum counts by its own scatter, so a noisy one cannot drag the others."""
        parts = [stack.normal(x[k * _CHUNK :][:_CHUNK]) for k, stack in enumerate(self.stacks)]
        return np.asarray(np.concatenate(parts) / self.noise[:, None, None])

    def descend(self, x: Floats, progress: Progress) -> Floats:
        normal, damping = self.normal(x), np.ones(len(x))
        common_damping = 1.0
        for step in range(_MAX_STEPS):
            progress(step / _MAX_STEPS)
            before = normal[:, -1, -1].sum()
            # Each spectrum first settles by itself, so that one hard case cannot hold all back.
            for _ in range(2):
                trial = self._moved(x, normal, damping, None)
                tried = self.normal(trial)
                better = tried[:, -1, -1] < normal[:, -1, -1]
                x[better], normal[better] = trial[better], tried[better]
                damping = np.clip(damping * np.where(better, 0.2, 10), 1e-6, 1e12)
            trial = self._moved(x, normal, np.minimum(damping, 1) + common_damping, common_damping)
            tried = self.normal(trial)
            gain = normal[:, -1, -1].sum() - tried[:, -1, -1].sum()
            if gain > 0:
                x, normal = trial, tried
            common_damping = max(common_damping * (0.1 if gain > 0 else 20), 1e-6)
            if gain > -1e-3 and before - normal[:, -1, -1].sum() < 1e-3 + 1e-6 * len(x):
                break
        return x

    def _moved(self, x: Floats, normal: Floats, damping: Floats, common: float | None) -> Floats:
        """One damped step. With no `common` damping, the shared parameters stay."""
        shared, own = self.shared, ~self.shared
        gradient, curvature = normal[:, -1, :-1], normal[:, :-1, :-1]
        pull = np.where(shared, gradient.sum(axis=0), gradient)
        pressed: Flags = np.where(pull > 0, x <= self.lower, x >= self.upper)
        ridge = damping[:, None] + 1e-13 * curvature.diagonal(axis1=1, axis2=2)
        damped = curvature + np.where(pressed, 1e100, ridge)[:, None] * np.eye(x.shape[1])
        border = damped[:, own][:, :, shared]
        sides = np.concatenate([border, gradient[:, own, None]], axis=2)
        solved = np.linalg.solve(damped[:, own][:, :, own], sides)
        step = np.zeros_like(x)
        if common is not None:
            reduced = (border.transpose(0, 2, 1) @ solved).sum(axis=0)
            schur = damped[:, shared][:, :, shared].sum(axis=0) - reduced[:, :-1]
            move = np.linalg.solve(schur, gradient[:, shared].sum(axis=0) - reduced[:, -1])
            step[:, shared] = np.clip(move, -0.5, 0.5)
        step[:, own] = solved[:, :, -1] - solved[:, :, :-1] @ step[0, shared]
        return np.clip(x - np.clip(step, -2, 2), self.lower, self.upper)

    def _strained(self, x: Floats) -> Flags:
        rise = self.normal(x)[:, -1, -1] - self.own_chi2
        return np.asarray(rise > _DISAGREEMENT + 3 * self.shared.sum())

    def rescue(self, x: Floats, progress: Progress) -> bool:
        """Searches anew for spectra that got much worse: they may be in the wrong valley."""
        before, strained = self.normal(x)[:, -1, -1], np.flatnonzero(self._strained(x))
        rescued = False
        for number, k in enumerate(strained.tolist() if not self.shared.all() else []):
            progress(number / strained.size)
            fit, space = self.singles[k], self.problems[k].space
            values = dict(zip(space.circuit.names, space.values(x[k][None])[:, 0], strict=True))
            held = fit.held | {name: values[name] for name in self.names}
            pinned = Problem.of(fit.spectrum, fit.mask, fit.model, held).space
            found = search(replace(self.problems[k], space=pinned))
            if found.misfit[0] / self.noise[k] < 0.9 * before[k]:
                x[k, ~self.shared], rescued = found.x[0], True
        return rescued

    def results(self, x: Floats) -> list[Fit]:
        shared, own, normal = self.shared, ~self.shared, self.normal(x)
        freedom = np.array([problem.degrees_of_freedom for problem in self.problems])
        # A spectrum that sharing fits worse has more scatter than it had alone.
        scatter = np.maximum(normal[:, -1, -1] / (freedom + shared.sum() * (1 - 1 / len(x))), 1e-12)
        curvature = normal[:, :-1, :-1] / scatter[:, None, None]
        border, root = curvature[:, own][:, :, shared], _inverse_root(curvature[:, own][:, :, own])
        carried = root @ (root.transpose(0, 2, 1) @ border)
        schur = (curvature[:, shared][:, :, shared] - border.transpose(0, 2, 1) @ carried).sum(
            axis=0
        )
        common, fits = _inverse_root(schur), []
        for k, (single, strained) in enumerate(zip(self.singles, self._strained(x), strict=True)):
            factor = np.zeros((shared.size, shared.size))
            factor[np.ix_(own, own)], factor[np.ix_(shared, shared)] = root[k], common
            factor[np.ix_(own, shared)] = -carried[k] @ common
            problem = self.problems[k]
            problem.space.lower, problem.space.upper = self.lower[k], self.upper[k]
            summary = summarised(problem, x[k], problem.residuals(x[k]), self.noise[k], factor)
            fit = assembled(single.spectrum, single.mask, single.held, problem, x[k], summary)
            labels = listed(map(single.model.label, sorted(self.names)))
            sentence = f"This spectrum fits clearly better with its own {labels}."
            warning = Finding("not shared", "warning", sentence, "Fit it by itself.")
            findings = (warning, *fit.findings) if strained else fit.findings
            fits.append(replace(fit, shared=self.names, findings=findings))
        return fits


def _stacked(problems: list[Problem]) -> Problem:
    """One problem whose sets are different spectra. Short ones are padded with no weight."""
    size = max(problem.omega.size for problem in problems)
    omega, z = np.ones((len(problems), size)), np.ones((len(problems), size), complex)
    weights = np.zeros((len(problems), 2 * size))
    for k, problem in enumerate(problems):
        count = problem.omega.size
        omega[k, :count], omega[k, count:] = problem.omega, problem.omega[-1]
        z[k, :count], weights[k, : 2 * count] = problem.z, problem.weights
    space = copy.copy(problems[0].space)
    space.base = np.hstack([problem.space.base for problem in problems])
    return Problem(space, omega, z, weights)
