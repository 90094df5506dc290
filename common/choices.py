"""Choices in any letter case."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal, get_args, get_origin

_DASHES = str.maketrans(dict.fromkeys("–—−‑", "-"))


def _folded(text: str) -> str:
    return " ".join(text.translate(_DASHES).casefold().split())


def chosen(value: Any, *groups: Iterable[str]) -> Any:
    """The known spelling of a value, or of each in a list.

    An exact match wins, and then the first group with a match. What matches nothing, or two alike, comes back as it is.
    """
    known = [list(group) for group in groups]
    if isinstance(value, list | tuple):
        return [chosen(each, *known) for each in value]
    if not isinstance(value, str) or any(value in group for group in known):
        return value
    for group in known:
        if alike := {name for name in group if _folded(name) == _folded(value)}:
            return alike.pop() if len(alike) == 1 else value
    return value


def _leaves(annotation: Any) -> Iterator[Any]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        yield from arguments
    elif origin is None:
        yield annotation
    else:
        for argument in arguments[:1] if origin is Annotated else arguments:
            yield from _leaves(argument)


def choices_in(annotation: Any) -> tuple[str, ...]:
    """The words that a field of this type takes, unless it takes any text."""
    leaves = list(_leaves(annotation))
    return () if str in leaves else tuple(leaf for leaf in leaves if isinstance(leaf, str))
