"""A list whose items can also be had by name."""

from typing import Protocol, SupportsIndex, TypeVar, overload


class HasName(Protocol):
    @property
    def name(self) -> str: ...


Item = TypeVar("Item", bound=HasName)


class Named(list[Item]):
    """Takes an index or a name. With `each=True`, the observable's name will do."""

    @overload
    def __getitem__(self, key: SupportsIndex | str, /) -> Item: ...
    @overload
    def __getitem__(self, key: slice, /) -> list[Item]: ...
    def __getitem__(self, key: SupportsIndex | str | slice, /) -> Item | list[Item]:
        if not isinstance(key, str):
            return super().__getitem__(key)
        found = [one for one in self if one.name == key] or [
            one for one in self if one.name.endswith(f": {key}")
        ]
        if len(found) != 1:
            names = ", ".join(repr(one.name) for one in found or self)
            raise KeyError(f"{key!r} is not the name of just one. Choose among: {names or 'none'}")
        return found[0]
