"""Keywords, their types and the command's flags are one list."""

import inspect
import re
import typing

import numpy as np
import pytest
from support import COASTLINE, command, refusal

import scalefit
from scalefit import _native, _options

DECLARED = _native.declared_options()


@pytest.mark.parametrize(
    ("function", "annotations"),
    [("analyze", _options.Options), ("run", _options.FitOptions), ("critical", _options.CriticalOptions)],
)
def test_the_annotations_hold_every_declared_option_and_no_other(function: str, annotations: type) -> None:
    assert set(typing.get_type_hints(annotations)) == {
        key for key, _, takers in DECLARED if function in takers
    }


@pytest.mark.parametrize("function", [scalefit.analyze, scalefit.run, scalefit.critical])
def test_every_flag_of_the_command_is_a_documented_keyword(function: typing.Callable) -> None:
    flags = re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(function.__name__, "--help").stdout, re.MULTILINE)
    # The result's `to_dict` and `details` stand for the first two.
    keys = {flag.replace("-", "_") for flag in flags} - {"json", "details", "help"}
    assert len(keys) >= 5
    assert keys <= set(inspect.signature(function).parameters)
    assert all(re.search(rf"\b{key}[:,] ", function.__doc__) for key in keys)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"minsize": 16}, "min_size"),
        ({"min_size": -1}, "`min_size`: -1 is not a positive number"),
        ({"min_size": float("nan")}, "`min_size`: `nan` is not a number"),
        ({"max_size": np.float32("inf")}, "`max_size`: `inf` is not a number"),
        ({"min_size": object()}, "is not a number"),
        ({"min_size": 10**400}, "number"),
        ({"window": "wide"}, "give average or fixed"),
        ({"encoding": "\ud800"}, "no plain number, text or list"),
        ({"report": 5}, "Give a path"),
    ],
)
def test_a_bad_option_is_refused_by_its_keyword(keywords: dict, words: str) -> None:
    assert words in refusal(COASTLINE, **keywords)
