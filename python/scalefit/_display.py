"""The table of results, for a prompt and for a notebook. Its words and its rounding are the engine's."""

import base64
import textwrap
from collections.abc import Sequence
from html import escape
from typing import Protocol, TypeAlias

from ._errors import ScalefitWarning
from ._figures import Figure

Table: TypeAlias = tuple[str, list[list[str]], list[str]]
"""A title, rows under `HEADINGS`, and notes."""


class Shown(Protocol):
    """A series."""

    @property
    def name(self) -> str: ...
    @property
    def warnings(self) -> list[ScalefitWarning]: ...
    @property
    def reading(self) -> list[str]: ...


HEADINGS = ["", "value", "status", "95% interval"]

MAIN_FIGURES = ["differential", "scan", "curves", "collapse"]


def _issued(one: Shown) -> list[ScalefitWarning]:
    """With a joint fit, the verdict of S(d) tells of missing covariances."""
    is_joint = getattr(one, "joint_fit", None) is not None
    return [warning for warning in one.warnings if not (is_joint and warning.code == "no_covariance")]


def _warnings(series: Sequence[Shown]) -> list[str]:
    """Python shows a warning only once, so a result that is made again must still tell of it."""
    codes = dict.fromkeys(warning.code for one in series for warning in _issued(one))
    return [f"Warnings: {', '.join(codes)}. They are in `.warnings`."] if codes else []


def text(table: Table, series: Sequence[Shown]) -> str:
    title, rows, notes = table
    rows = [HEADINGS, *rows] if rows else []
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    lines += [line for note in notes + _warnings(series) for line in textwrap.wrap(note, 98)]
    return "\n  ".join([title, *lines])


def main_figures(figures: dict[str, Figure]) -> list[Figure]:
    """With several series, those that set them side by side. The names of the others start with a number."""
    of_one = [figures[name] for name in MAIN_FIGURES if name in figures]
    return of_one or [figure for name, figure in figures.items() if not name[0].isdigit()][:2]


def page(table: Table, series: Sequence[Shown], figures: list[Figure]) -> str:
    """Styles are inline and pictures are images, as notebooks strip the rest from a file they do not trust."""
    title, rows, notes = table
    parts = [f"<p><b>{escape(title)}</b></p>"]
    if rows:
        body = "".join(_row("td", row) for row in rows)
        parts.append(
            f'<table style="margin-left:0"><thead>{_row("th", HEADINGS)}</thead><tbody>{body}</tbody></table>'
        )
    parts += [f"<p>{escape(note)}</p>" for note in notes]
    parts += _folded(
        "Warnings",
        [f"{one.name}: " * (len(series) > 1) + str(warning) for one in series for warning in _issued(one)],
    )
    parts += _folded("How the data was read", series[0].reading if series else [], is_counted=False)
    parts.append(
        f'<div style="display:flex;flex-wrap:wrap;gap:1.5em">{"".join(map(_picture, figures))}</div>'
    )
    # These classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _row(tag: str, cells: list[str]) -> str:
    return (
        "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"
    )


def _folded(summary: str, lines: list[str], is_counted: bool = True) -> list[str]:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    count = f" ({len(lines)})" if is_counted else ""
    return (
        [f'<details style="margin-bottom:1em"><summary>{summary}{count}</summary><ul>{items}</ul></details>']
        if lines
        else []
    )


def _picture(figure: Figure) -> str:
    source = "data:image/svg+xml;base64," + base64.b64encode(figure.svg.encode()).decode()
    return (
        '<div style="width:400px;max-width:100%">'
        f'<img src="{source}" alt="{escape(figure.title)}" style="width:100%;background:white">'
        f'<p style="font-size:85%"><b>{escape(figure.title)}.</b> {escape(figure.caption)}</p></div>'
    )
