"""What three columns with no headings hold, to judge by their shape."""

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats

# A misfit below this is noise, and one above the next is no impedance of a cell.
_NOISE, _IMPLAUSIBLE = 0.001, 0.15
# How many times worse every other reading must fit.
_MARGIN = 2.0
_MAX_POINTS = 150


def decades_swept(column: Floats) -> float:
    """0 unless the values are positive, keep their direction, and are unevenly spaced."""
    values = column[np.isfinite(column) & (column != 0)]
    steps = np.diff(values)
    if not steps.size or (values < 0).any() or abs(np.sign(steps).sum()) < 0.6 * steps.size:
        return 0.0
    if steps.size > 3 and np.ptp(steps) < 0.1 * np.abs(steps).max():
        return 0.0
    return float(np.log10(values.max()) - np.log10(values.min()))


def is_log_spaced(column: Floats) -> bool:
    """Whether the values go by even ratios over a decade or more, as a sweep's frequencies do."""
    values = column[column > 0]
    values = values[np.diff(values, prepend=0) != 0]
    if values.size < 6 or values.max() < 10 * values.min():
        return False
    sizes = np.abs([np.diff(np.log(values)), np.diff(values)])
    low, high = np.log(np.quantile(sizes, (0.25, 0.75), axis=1) + 1e-300)
    by_ratio, by_difference = high - low
    return bool(by_ratio < by_difference / 3)


def evident_form(frequency: Floats, second: Floats, third: Floats) -> tuple[str, bool] | None:
    """The form, and whether the last column is negated; None where the data leave that open.

    Causality ties Im to Re, so only one reading of the two columns fits a passive circuit.
    """
    rows = np.flatnonzero(
        (frequency > 0) & (second != 0) & np.isfinite([second, third]).all(axis=0)
    )
    if rows.size < 3:
        return None
    # Later sweeps may be of another state of the cell.
    steps = np.sign(np.diff(frequency[rows]))
    rows = rows[: 1 + np.argmax(np.r_[steps == -steps[0], True])]
    rows = rows[:: rows.size // _MAX_POINTS + 1]
    frequency, second, third = frequency[rows], second[rows], third[rows]
    with np.errstate(all="ignore"):
        readings = {"re-im": second + 1j * third}
        for form, half_turn in (("polar-deg", 180), ("polar-rad", np.pi)):
            if (second > 0).all() and (np.abs(third) <= half_turn).all():
                readings[form] = second * np.exp(1j * np.pi * third / half_turn)
        misfits = {
            (form, negated): max(_misfit(frequency, z.conj() if negated else z), _NOISE)
            for form, z in readings.items()
            for negated in (False, True)
        }
    best, runner_up = sorted(misfits, key=misfits.__getitem__)[:2]
    # Re and Im is what nearly every such file holds, so it only has to come first.
    is_usual = best == ("re-im", False) and (third <= 0).mean() > 0.5
    if is_usual and misfits[best] < misfits[runner_up]:
        return best
    return best if misfits[best] < min(_IMPLAUSIBLE, misfits[runner_up] / _MARGIN) else None


def _misfit(frequency: Floats, z: Complexes) -> float:
    """The typical relative distance from the nearest chain of positive R, L, C and RC elements."""
    from scipy.optimize import nnls

    s = 1j * frequency[:, None]
    times = 1 / np.geomspace(frequency.min() / 10, frequency.max() * 10, 50)
    basis = np.hstack([np.ones_like(s), s, 1 / s, 1 / (1 + s * times)]) / np.abs(z)[:, None]
    basis /= np.linalg.norm(basis, axis=0)
    target = z / np.abs(z)
    try:
        weights = nnls(np.vstack([basis.real, basis.imag]), np.r_[target.real, target.imag])[0]
    except (ValueError, RuntimeError):
        return np.inf
    return float(np.mean(np.abs(basis @ weights - target)))
