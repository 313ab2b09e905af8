"""How the user has related a project's spectra to each other, by their keys."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from eisbreaker.models.study.project.reference import Reference

Keys = tuple[str, ...]


@dataclass(frozen=True)
class Groupings:
    # Before and after, for the report. A curve with no spectra stands there by its log's key.
    compared: tuple[Keys, Keys] | None = None
    # Sweeps that are taken together.
    repeats: tuple[Keys, ...] = ()
    reference: Reference | None = None
    # Where two runs under load are compared; None for the highest current that both reach.
    compared_at_ma_cm2: float | None = None
    # The condition that the series is read against; empty for the one that it seems to vary.
    against: str = ""
    # Spectra whose current was read from a bare number of amperes in the name, until confirmed.
    unconfirmed: Keys = ()

    @property
    def keys(self) -> set[str]:
        groups = (*(self.compared or ()), *self.repeats, self.reference and self.reference.keys)
        return {key for group in groups for key in group or ()}

    @cached_property
    def _groups_by_key(self) -> dict[str, Keys]:
        return {key: group for group in reversed(self.repeats) for key in group}

    def repeats_of(self, key: str) -> Keys:
        return self._groups_by_key.get(key, ())

    def parting(self, keys: Collection[str]) -> "Groupings":
        """These are no longer taken together with any."""
        groups = (_less(group, keys) for group in self.repeats)
        return replace(self, repeats=tuple(group for group in groups if group[1:]))

    def without(self, keys: Collection[str]) -> "Groupings":
        """What is left when these spectra are removed."""
        before, after = (_less(group, keys) for group in self.compared or ((), ()))
        reference = self.reference
        if reference is not None and reference.keys:
            left = _less(reference.keys, keys)
            reference = replace(reference, keys=left) if left else None
        compared = (before, after) if before and after else None
        return replace(
            self.parting(keys),
            compared=compared,
            reference=reference,
            unconfirmed=_less(self.unconfirmed, keys),
        )


def _less(group: Keys, keys: Collection[str]) -> Keys:
    return tuple(key for key in group if key not in keys)
