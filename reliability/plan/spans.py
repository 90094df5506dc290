"""Stretches along a wall, as (from, to)."""

from collections.abc import Iterable

from ..walls.wall import ROUNDED_FT, SAME_PLACE_FT

Span = tuple[float, float]


def merged(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that touch made one."""
    result: list[Span] = []
    for low, high in sorted(spans):
        if result and low <= result[-1][1] + ROUNDED_FT:
            result[-1] = (result[-1][0], max(high, result[-1][1]))
        else:
            result.append((low, high))
    return result


def without(spans: Iterable[Span], holes: Iterable[Span]) -> list[Span]:
    result = merged(spans)
    for start, stop in holes:
        sides = (side for low, high in result for side in ((low, min(high, start)), (max(low, stop), high)))
        result = [(low, high) for low, high in sides if high - low > SAME_PLACE_FT]
    return result


def overlap(a: Span, b: Span) -> float:
    return min(a[1], b[1]) - max(a[0], b[0])


def total(spans: Iterable[Span]) -> float:
    return sum(high - low for low, high in spans)
