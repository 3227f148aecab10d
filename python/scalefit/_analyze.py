"""From data to exponents."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._errors import ScalefitError
from ._means import of_means
from ._options import Options, Path, encoded, keywords, takes_options
from ._result import Result, concluded
from ._tables import Frame, Input, of_inputs, of_samples

if TYPE_CHECKING:
    from ._native import _Source

Numbers: TypeAlias = ArrayLike | Sequence[Any] | Frame


@takes_options
def analyze(
    *data: Input | Iterable[Input],
    means: Numbers | None = None,
    errors: Numbers | None = None,
    covariance: Numbers | None = None,
    counts: Numbers | None = None,
    samples: Mapping[Any, Numbers] | ArrayLike | None = None,
    report: Path | None = None,
    figures: Path | None = None,
    latex: Path | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Finds the scaling exponents of `data`, of `means` or of `samples`.

    Arguments:
        data: Paths or patterns of tables, run folders, DataFrames, dicts of columns or 2-D arrays.
        means: A row for each of `sizes`, and a column for each observable, which `columns` names. Or a
            dict by name or by size. Numbers of gvar, pyerrors or uncertainties bring their covariance.
        errors: The standard errors of the means, in their shape.
        covariance: For n sizes and m observables, of shape (n, m, m), (n, m, n, m) or (n*m, n*m). With
            neither this nor `errors`, plain means are exact.
        counts: The number of samples behind each row of means.
        samples: For each size, a table or an array with a row for each sample, in the order drawn; or a
            list of those, one for each chain. Or, with `sizes`, an array of (run, size, observable), which is
            NaN where a run misses a size.
        report, figures, latex, force: As the result's `report`, `save_figures` and `save_latex` take them.

    Raises `ScalefitError` on bad input, and warns with `ScalefitWarning`.
    """
    given = keywords(options)
    sources: list[_Source]
    if [bool(data), means is not None, samples is not None].count(True) != 1:
        raise ScalefitError(
            "give one kind of input: paths or tables; or sizes= and means=; or samples=", "options"
        )
    if means is not None:
        sources = [of_means(means, errors, covariance, counts, given)]
    elif not (errors is None and covariance is None and counts is None):
        raise ScalefitError("`errors`, `covariance` and `counts` go with `means`. Leave them out", "options")
    else:
        sources = list(of_inputs(data, given) if data else of_samples(samples, given))

    return concluded(Result(_native.analyze(sources, encoded(given))), report, figures, force, latex)
