"""The IRC's printed lengths for one of its own methods, as cells of the wind and seismic tables."""

import math

from ...common.errors import InputError, suggest
from ..irc import methods
from ..irc import tables as irc
from ..walls.catalogue import Catalogue
from .lengths import Cell, refused

BASIS = "printed"
THREE_STORIES_IN_D2 = "the IRC allows no three-story house in D2"


def is_method(catalogue: Catalogue, name: str) -> bool:
    """A wall system of the same name wins. A name that is neither is refused."""
    if name not in catalogue and name not in irc.COLUMNS:
        raise InputError(f"unknown wall system '{name}'. {suggest(name, [*catalogue, *irc.COLUMNS])}")
    return name not in catalogue


def barred(method: str, above: int, sdc: str | None = None) -> str | None:
    """Why the method may not brace this story, for wind or in a design category."""
    for _, reason in methods.bars(method, above, sdc in irc.CATEGORIES_D):
        return f"{method} {reason}"
    if not methods.is_tabulated(method, above, sdc):
        return methods.no_length(method)
    return THREE_STORIES_IN_D2 if sdc == "D2" and above > 1 else None


def _cell(length: float, working: str) -> Cell:
    length = math.ceil(length * 1000 - 1e-3) / 1000  # so that every digit can be shown
    return Cell(length, [f"{working}: {length:g} ft"])


def wind_cell(method: str, speed: float, above: int, spacing: float, edition: int) -> Cell:
    """`speed` is ultimate."""
    if reason := barred(method, above):
        return refused(reason)
    length = methods.wind_length(method, speed, above, spacing, edition)
    if length is None:
        reason = "past the speeds or spacings of the IRC's table"
        return Cell(None, [f"Needs design: {reason}."], f"needs design: {reason}")
    at = f"{speed:.4g} mph ultimate and a spacing of {spacing:.4g} ft"
    return _cell(length, f"{edition} IRC {methods.WIND_TABLE}, Method {method}, stories above {above}, at {at}")


def seismic_cell(method: str, sdc: str, above: int, line_length: float) -> Cell:
    if reason := barred(method, above, sdc):
        return refused(reason)
    source, length = methods.seismic_source(method, sdc), methods.seismic_length(method, sdc, above, line_length)
    assert length is not None
    parts = irc.parts_of(line_length)
    at = f"{sdc}, on a line of {line_length:.4g} ft" + f" in {parts} parts" * (parts > 1)
    cell = _cell(length, f"IRC {source}, Method {method}, stories above {above}, in {at}")
    return cell._replace(note="longer than its line") if length > line_length + irc.ROUNDING else cell
