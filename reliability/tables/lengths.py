"""What the wind and seismic tables of braced length share."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...common.errors import InputError
from ...common.units import LENGTH, UnitSystem, step_words
from ..walls.allowables import seismic_allowable, wind_allowable
from ..walls.catalogue import Catalogue, built_in, look_up
from ..walls.system import Hazard, WallSystem
from .table import NOT_PERMITTED, Field

# What the printed Method WSP lengths rest on (Aschheim and Hammer 2016).
WSP_WIND_PLF, WSP_SEISMIC_PLF, WSP_R = 350.0, 317.0, 5.5
WALL_HEIGHT = 10.0
SLENDER_FOOTNOTE = (
    "Where the slender-panel rule applies, a length under the wall height is for one panel, no more slender than 2:1. "
    "With several panels more slender than 1:1, multiply by the largest height over length."
)


class Cell(NamedTuple):
    length_ft: float | None
    working: list[str]
    note: str | None = None

    def row(self) -> dict[str, object]:
        return {"length_ft": self.length_ft, "note": self.note, "working": "\n".join(self.working)}


class Allowable(NamedTuple):
    plf: float
    governs: str  # the system whose shear it is


def refused(reason: str, working: Sequence[str] = ()) -> Cell:
    return Cell(None, [*working, f"Not permitted: {reason}."], f"{NOT_PERMITTED}: {reason}")


def own_allowable(system: WallSystem, hazard: Hazard, stories_above: int = 0) -> float | None:
    return wind_allowable(system) if hazard == "wind" else seismic_allowable(system, stories_above)


def group_allowable(catalogue: Catalogue, name: str, hazard: Hazard, stories_above: int = 0) -> Allowable:
    """Systems that share a column of the code's table all take the weakest one's shear."""
    system, key = look_up(catalogue, name), f"{hazard}_group"
    if own_allowable(system, hazard) is None:
        needs = (
            "`wind_allowable` or a `test`"
            if hazard == "wind"
            else "`seismic_allowable` and `r`, or a `test` with `ductility`"
        )
        raise InputError(f"system '{name}' has no allowable shear for a {hazard} table. Give it {needs}.")
    group = getattr(system, key)
    members = [n for n, other in catalogue.items() if getattr(other, key) == group] if group else [name]
    return min(Allowable(plf, n) for n in members if (plf := own_allowable(catalogue[n], hazard, stories_above)))


def allowable_step(allowable: Allowable, name: str) -> str:
    whose = f", that of {allowable.governs}, the weakest of its group" if allowable.governs != name else ""
    return f"Allowable shear = {allowable.plf:.1f} plf{whose}"


def out_of_scope(system: WallSystem, hazard: Hazard, stories: int) -> str | None:
    if hazard not in system.permitted:
        return f"the system does not count as {hazard} bracing"
    if system.max_stories and stories > system.max_stories:
        return f"the system is limited to {system.max_stories}-story buildings"
    return None


def with_slender_rule(system: WallSystem, length: float, height: float, working: list[str]) -> float:
    """A panel shorter than it is tall keeps length / height of its shear (Aschheim and Hammer 2016)."""
    if system.weakens_when_slender and length < height:
        working.append(f"Slender panel: sqrt({height:g} x {length:.3f}) = {math.sqrt(height * length):.3f} ft")
        return math.sqrt(height * length)
    return length


def is_strawbale(catalogue: Catalogue, name: str) -> bool:
    """Whether it is one of the appendix's own wall types, and not a user's system of that name."""
    return name.startswith("strawbale-") and catalogue[name] == built_in().get(name)


def is_row(value: float, rows: Sequence[float]) -> bool:
    """A printed table's first row covers all below it."""
    return any(abs(max(value, rows[0]) - row) < 1e-4 for row in rows)


def to_tenth(length: float, working: list[str], appendix: float | None = None, is_cell: bool = False) -> float:
    """Up, but for the strawbale appendix's own cells. Between those, no less than `appendix`, its interpolation."""
    if appendix and is_cell:
        working.append(f"To the nearest 0.1 ft, as the strawbale appendix prints it: {round(length, 1):.1f} ft")
        return round(length, 1)
    if appendix and appendix > length:
        working.append(f"The strawbale appendix, interpolated, asks for more: {appendix:.3f} ft")
    length = max(1, math.ceil(10 * max(length, appendix or 0.0) - 1e-6)) / 10
    working.append(f"Up to the next 0.1 ft: {length:.1f} ft")
    return length


def rounding(step_ft: float, units: UnitSystem) -> str:
    shown = " and then to the last digit shown" * (units == "si")
    return f"rounded up to a multiple of {step_words(step_ft, LENGTH, units)}{shown}"


def rounding_to_tenth(catalogue: Catalogue, names: Iterable[str], units: UnitSystem) -> str:
    any_printed = any(is_strawbale(catalogue, name) for name in names)
    return rounding(0.1, units) + ", but for the cells that the strawbale appendix prints" * any_printed


def length_field(found: Iterable[Any]) -> Field:
    """With enough decimals that an interpolated length is not shown rounded down."""
    known = [length for length in found if length is not None]
    decimals = next((d for d in (1, 2) if all(abs(round(length, d) - length) < 1e-9 for length in known)), 3)
    return Field("length_ft", "Length", decimals, rounds="up")


def shared_headings(catalogue: Catalogue, names: Sequence[str], hazard: Hazard) -> dict[str, str]:
    def column(name: str) -> object:
        s = catalogue[name]
        if not (group := getattr(s, f"{hazard}_group")):
            return name
        return (
            group,
            s.permitted.count(hazard),
            s.max_stories,
            s.wind_basis,
            s.irc_method,
            s.r,
            s.weakens_when_slender,
        )

    return {name: ", ".join(other for other in names if column(other) == column(name)) for name in names}


def footnotes(catalogue: Catalogue, names: Sequence[str]) -> list[str]:
    notes = ["Interpolate linearly. The IRC's adjustment factors are not included."]
    for stories in sorted({catalogue[name].max_stories or 0 for name in names} - {0}):
        limited = ", ".join(name for name in names if catalogue[name].max_stories == stories)
        notes.append(
            f"Not for any story of a building of over {stories} stor{'ies' if stories > 1 else 'y'}: {limited}."
        )
    return notes + [SLENDER_FOOTNOTE] * any(catalogue[name].weakens_when_slender for name in names)
