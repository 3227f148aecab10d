"""What the release promised to Python programs. Add lines to tests/released/python.txt; never remove one."""

import inspect
import typing
from collections.abc import Iterator

from support import ROOT

import scalefit


def own_classes(hint: object) -> Iterator[type]:
    if isinstance(hint, type) and hint.__module__.startswith("scalefit"):
        yield hint
    for argument in typing.get_args(hint):
        yield from own_classes(argument)


def parameters(path: str, function: typing.Callable) -> Iterator[str]:
    for place, own in enumerate(inspect.signature(function).parameters.values()):
        yield f"{path}({own.name})"
        if own.kind == own.POSITIONAL_OR_KEYWORD:
            yield f"{path}({own.name} at {place})"


def attributes(path: str, kind: type) -> Iterator[str]:
    """By the way that leads to them, since the names of most classes are private."""
    is_record = not issubclass(kind, Exception)
    hints = typing.get_type_hints(kind) if is_record else dict.fromkeys(kind.__annotations__)
    for name in {*hints, *dir(kind)} - set(dir(Exception)):
        if name.startswith("_"):
            continue
        yield f"{path}.{name}"
        if inspect.isfunction(method := getattr(kind, name, None)):
            yield from parameters(f"{path}.{name}", method)
        for inner in own_classes(hints.get(name)):
            if inner is not getattr(scalefit, inner.__name__, None):
                yield from attributes(f"{path}.{name}", inner)


def interface() -> Iterator[str]:
    for name in scalefit.__all__:
        yield name
        item = getattr(scalefit, name)
        yield from attributes(name, item) if isinstance(item, type) else parameters(name, item)


def test_every_released_call_keyword_and_attribute_is_there() -> None:
    released = (ROOT / "tests/released/python.txt").read_text().splitlines()
    assert len(released) > 100
    assert set(released) - set(interface()) == set()
