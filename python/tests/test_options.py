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


def test_the_annotations_hold_every_declared_option_and_no_other() -> None:
    assert set(typing.get_type_hints(_options.Options)) == {key for key, *_ in DECLARED}
    assert set(typing.get_type_hints(_options.FitOptions)) == {
        key for key, _, of_tables in DECLARED if not of_tables
    }


@pytest.mark.parametrize("function", [scalefit.analyze, scalefit.run])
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
