"""What makes an estimate a number: `float`, format strings, its draws, and gvar."""

from __future__ import annotations

import functools
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Floats
from ._errors import warn

SIGMAS = NormalDist().inv_cdf(0.975)


class Posterior:
    """The draws of all the estimates of one result, a row each."""

    def __init__(self, draws: Floats, entries: list[dict[str, Any]]) -> None:
        self.draws = draws
        self.values = np.array([entry["value"] for entry in entries])
        self.errors = np.array([deviation(entry["interval"]) for entry in entries])

    @functools.cached_property
    def gvars(self) -> Any:  # noqa: ANN401
        """Made once, as gvar keeps correlations only among numbers that were made together."""
        import gvar

        # The correlations are those of the draws' normal scores, which a long tail cannot upset.
        count = self.draws.shape[1]
        normal = np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])
        scores = normal[self.draws.argsort(kind="stable").argsort()] / np.linalg.norm(normal)
        factor = self.errors[:, np.newaxis] * scores
        covariance = factor @ factor.T
        return gvar.gvar(self.values, (covariance + covariance.T) / 2)

    def __getstate__(self) -> dict[str, Any]:
        # A pickled GVar loses its correlations.
        return {key: value for key, value in vars(self).items() if key != "gvars"}


def deviation(interval: tuple[float, float]) -> float:
    return (interval[1] - interval[0]) / (2 * SIGMAS)


def attach(document: dict[str, Any], drawn: list[tuple[str, bytes]]) -> None:
    """Gives each estimate of the JSON its row of the posterior. `drawn` has the keys that lead to each."""
    entries = []
    for path, _ in drawn:
        entry: Any = document
        for key in path.split("/"):
            entry = entry[int(key) if key.isdigit() else key]
        entries.append(entry)
    if entries:
        posterior = Posterior(np.array([np.frombuffer(draws) for _, draws in drawn]), entries)
        for row, entry in enumerate(entries):
            entry["_drawn"] = posterior, row


@dataclass(frozen=True, eq=False, repr=False)
class Number:
    """An estimate, which stands for its value in `float` and in a format such as f"{estimate:.4f}"."""

    _drawn: tuple[Posterior, int] | None = field(default=None, kw_only=True, repr=False, compare=False)

    if TYPE_CHECKING:

        @property
        def value(self) -> float: ...
        @property
        def interval(self) -> tuple[float, float]: ...
        @property
        def status(self) -> str | None: ...

    @property
    def supported(self) -> bool:
        """Whether the status is "good"."""
        return self.status == "good"

    @property
    def draws(self) -> Floats | None:
        """From the posterior, if there is one. Draw i of every estimate of a result belongs with that of every other."""
        return None if self._drawn is None else np.array(self._drawn[0].draws[self._drawn[1]])

    def to_gvar(self) -> Any:  # noqa: ANN401
        """A `gvar.GVar` with a 95% interval of the same width, correlated with the others of its result.

        It is symmetric, and has no status, so an estimate that is not supported warns. One without `draws` is
        independent of all else.
        """
        import gvar

        if self.status not in (None, "good", "assumed"):
            warn(f"This estimate is not supported: its status is {self.status}.", "not_supported")
        if self._drawn is None:
            return gvar.gvar(self.value, deviation(self.interval))
        return self._drawn[0].gvars[self._drawn[1]]

    def __float__(self) -> float:
        return float(self.value)

    def __format__(self, specification: str) -> str:
        return format(self.value, specification) if specification else str(self)
