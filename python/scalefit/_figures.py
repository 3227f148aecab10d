"""The report's figures, as pictures and as numbers."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ._arrays import Floats

if TYPE_CHECKING:
    from ._native import _Drawn


@dataclass(frozen=True)
class Axis:
    """One coordinate of a figure."""

    name: str
    range: tuple[float, float]
    """The part that the figure shows."""
    logarithmic: bool


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """Points by ascending x. `low` and `high` are the ends of their bars or band, and NaN if there are none."""

    x: Floats
    y: Floats
    """NaN for a vertical line."""
    low: Floats
    high: Floats

    def __repr__(self) -> str:
        return f"<Curve of {len(self.x)} points: x, y, low, high>"


@dataclass(frozen=True, eq=False)
class Figure:
    """One figure of the report. A notebook shows it as a picture."""

    name: str
    title: str
    caption: str = field(repr=False)
    svg: str = field(repr=False)
    """A whole file, as wide as a journal's column, with its fonts."""
    x: Axis = field(repr=False)
    y: Axis = field(repr=False)
    curves: dict[str, Curve]

    def _repr_svg_(self) -> str:
        return self.svg


def figure(drawn: _Drawn) -> Figure:
    (name, title, caption, svg, _), (x, y), curves = drawn
    named = {label: Curve(*np.array(columns, np.float64)) for label, columns in curves}
    return Figure(name, title, caption, svg, Axis(*x), Axis(*y), named)
