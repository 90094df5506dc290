"""Braced length for wind: as the IRC prints it, from ASCE 7 pressures, or by equivalence to Method WSP."""

import math
from itertools import product

import pandas as pd

from ...common.errors import InputError
from ...common.units import LENGTH, SPEED, step_words
from ...stations.gev import Gev
from ...stations.winds import driving_fit, driving_wind
from ..irc import tables as irc
from ..irc.methods import WIND_TABLE
from ..walls.catalogue import Catalogue
from ..walls.system import WallSystem
from ..wind.pressures import (
    ALLOWABLE_STRESS_FACTOR,
    DIRECTIONALITY,
    Net,
    exposure_coefficient,
    external_coefficients,
    velocity_pressure,
)
from . import lengths, methods
from .lengths import Cell
from .specs import WindTable
from .table import NOT_PERMITTED, STORY, Field, Part, Sources, Table

# Inferred from IRC Table R602.10.3(1), which they reproduce.
NET = Net.of(external_coefficients(30))
END_ZONE_FT = 6.0
FLOOR_DEPTH_FT = 1.0
WHOLE_HOUSE_FACTOR = 1.2
RETURN_PERIODS = {"ultimate": 700, "nominal": 50}  # years, for risk category II

SHORTER = "shorter than the IRC's own length"


def loaded_areas(spec: WindTable, stories_above: int, spacing: float) -> tuple[float, float, float, float]:
    """For the line at the end of a house: (end zone, rest of the width, wall height, area x net coefficient)."""
    end = min(END_ZONE_FT, spacing / 2)
    rest = spacing / 2 - end
    wall = spec.wall_height / 2 + stories_above * (spec.wall_height + FLOOR_DEPTH_FT)
    area = wall * (NET.wall_end * end + NET.wall * rest) + spec.roof_height * (NET.roof_end * end + NET.roof * rest)
    return end, rest, wall, area


def _ultimate(spec: WindTable, speed: float) -> float:
    return speed if spec.speed_basis == "ultimate" else speed / math.sqrt(ALLOWABLE_STRESS_FACTOR)


def _derived(spec: WindTable, system: WallSystem, plf: float, speed: float, above: int, spacing: float) -> Cell:
    factor = ALLOWABLE_STRESS_FACTOR if spec.speed_basis == "ultimate" else 1.0
    kz = exposure_coefficient(spec.exposure, spec.mean_roof_height)
    q = factor * velocity_pressure(speed, spec.exposure, spec.mean_roof_height)
    end, rest, wall, area = loaded_areas(spec, above, spacing)
    length = q * area / (WHOLE_HOUSE_FACTOR * plf)
    working = [
        f"q = {factor:g} x 0.00256 x {kz:.2f} x {DIRECTIONALITY} x {speed:g}^2 = {q:.3f} psf",
        f"Half the spacing: {end:g} ft of end zone and {rest:g} ft beyond",
        f"Load = q x [{wall:g} ft of wall x ({NET.wall_end:.2f} x {end:g} + {NET.wall:.2f} x {rest:g}) + "
        f"{spec.roof_height:g} ft of roof x ({NET.roof_end:.2f} x {end:g} + {NET.roof:.2f} x {rest:g})] = "
        f"{q * area:.0f} lb",
        f"Length = {q * area:.0f} / ({WHOLE_HOUSE_FACTOR} x {plf:.1f}) = {length:.3f} ft",
    ]
    length = math.ceil(2 * lengths.with_slender_rule(system, length, spec.wall_height, working) - 1e-9) / 2
    working.append(f"Up to the next 0.5 ft: {length:.1f} ft")
    ultimate = _ultimate(spec, speed)
    if system.irc_method and spec.is_irc_house and ultimate >= irc.speeds_of(spec.edition)[0] - irc.ROUNDING:
        printed = irc.wind_length(system.irc_method, ultimate, above, spacing, spec.edition)
        if printed is not None and length < printed - irc.ROUNDING:
            return Cell(length, [*working, f"The IRC has {printed:.1f} ft"], SHORTER)
    return Cell(length, working)


def _equivalent(
    spec: WindTable, catalogue: Catalogue, name: str, plf: float, speed: float, above: int, spacing: float
) -> Cell:
    ultimate = _ultimate(spec, speed)
    baseline = irc.wind_length("wsp", ultimate, above, spacing)
    if baseline is None:
        return lengths.refused("past the speeds or spacings of the IRC's table; the asce7 basis goes further")
    length = baseline * lengths.WSP_WIND_PLF / plf
    working = [
        f"IRC Table R602.10.3(1), Method WSP, at {ultimate:.4g} mph ultimate: {baseline:.4g} ft",
        f"Length = {baseline:.4g} x {lengths.WSP_WIND_PLF:g} / {plf:.1f} = {length:.3f} ft",
    ]
    length = lengths.with_slender_rule(catalogue[name], length, lengths.WALL_HEIGHT, working)
    appendix = irc.strawbale_wind_length(name, ultimate, spacing) if lengths.is_strawbale(catalogue, name) else None
    is_cell = lengths.is_row(ultimate, irc.SPEEDS) and lengths.is_row(spacing, irc.SPACINGS)
    return Cell(lengths.to_tenth(length, working, appendix, is_cell), working)


def _basis(spec: WindTable, catalogue: Catalogue, name: str) -> str:
    if not methods.is_method(catalogue, name):
        return spec.basis or catalogue[name].wind_basis
    if spec.basis or not spec.is_irc_house:
        raise InputError(
            f"Method {name} has the IRC's printed lengths, which take no `basis`, and hold for its own exposure and "
            "heights. For others, apply the factors of `bracewise table irc`, or derive the lengths of a system "
            "such as wsp."
        )
    return methods.BASIS


def wind_cell(spec: WindTable, catalogue: Catalogue, name: str, speed: float, above: int, spacing: float) -> Cell:
    basis = _basis(spec, catalogue, name)
    if basis == methods.BASIS:
        return methods.wind_cell(name, _ultimate(spec, speed), above, spacing, spec.edition)
    system, spacing = catalogue[name], max(spacing, irc.SPACINGS[0])
    if why := lengths.out_of_scope(system, "wind", above + 1):
        return lengths.refused(why)
    derived = basis == "asce7"
    if not (derived or spec.is_irc_house):
        raise InputError(
            f"'{name}' is tabulated by equivalence, which holds only for the IRC's exposure and heights. "
            "For others, choose the basis asce7."
        )
    allowable = lengths.group_allowable(catalogue, name, "wind")
    if derived:
        cell = _derived(spec, system, allowable.plf, speed, above, spacing)
    else:
        cell = _equivalent(spec, catalogue, name, allowable.plf, speed, above, spacing)
    return cell._replace(working=[lengths.allowable_step(allowable, name), *cell.working])


def _speeds(spec: WindTable, sources: Sources) -> tuple[list[float], list[str]]:
    if spec.from_run is None:
        scale = 1.0 if spec.speed_basis == "ultimate" else math.sqrt(ALLOWABLE_STRESS_FACTOR)
        return list(spec.speeds or (speed * scale for speed in irc.speeds_of(spec.edition))), []
    years, fits = RETURN_PERIODS[spec.speed_basis], sources.results["wind_fits"]
    wind = driving_wind(sources.results)  # refuses an absurd one
    fits = fits[(fits.method == driving_fit(fits).method) & fits.usable]
    winds = {
        fit.station: wind if fit.drives else Gev(location=fit.location_mph, scale=fit.scale_mph, shape=fit.shape)
        for fit in fits.itertuples()
    }
    by_station = {station: math.ceil(each.return_level(years) - 1e-9) for station, each in winds.items()}
    listed = ", ".join(f"{name} {SPEED.show(speed, sources.units, '.4g')}" for name, speed in by_station.items())
    step = step_words(1, SPEED, sources.units)
    note = f"Speeds are the {years}-year gusts fitted in run {spec.from_run}, rounded up in steps of {step}: {listed}."
    return sorted({float(speed) for speed in by_station.values()}), [note]


def wind_table(spec: WindTable, sources: Sources) -> Table:
    speeds, assumptions = _speeds(spec, sources)
    bases = {name: _basis(spec, sources.catalogue, name) for name in spec.systems}
    systems = [name for name in spec.systems if name in sources.catalogue]
    rows = [
        {"kind": "wind", "system": name, "speed_mph": speed, "stories_above": above, "spacing_ft": spacing}
        | wind_cell(spec, sources.catalogue, name, speed, above, spacing).row()
        | {"basis": bases[name], "speed_basis": spec.speed_basis}
        for name, speed, above, spacing in product(spec.systems, speeds, spec.stories_above, spec.spacings)
    ]
    mean, wall, roof = (
        LENGTH.show(h, sources.units, ".3g") for h in (spec.mean_roof_height, spec.wall_height, spec.roof_height)
    )
    assumptions.insert(
        0,
        f"Exposure {spec.exposure}, mean roof height {mean}, walls {wall}, eave to ridge {roof}, "
        "two braced wall lines.",
    )
    ways = {
        methods.BASIS: f"as the {spec.edition} IRC prints them in {WIND_TABLE}, interpolated. "
        "Its last block is for speeds under its own",
        "asce7": "derived from ASCE 7 pressures for a 30 to 45 degree roof, "
        f"with a whole-house factor of {WHOLE_HOUSE_FACTOR} "
        f"on the allowable shear, and {lengths.rounding(0.5, sources.units)}",
        "equivalence": "by equivalence to the IRC's printed lengths for Method WSP, "
        + lengths.rounding_to_tenth(sources.catalogue, bases, sources.units),
    }
    for basis in dict.fromkeys(bases.values()):
        assumptions.append(f"{', '.join(name for name in bases if bases[name] == basis)}: {ways[basis]}.")
    return Table(
        spec.kind,
        spec.view,
        "Bracing for wind: least total length of braced wall panels on each line",
        pd.DataFrame(rows),
        [Field("speed_mph", f"{spec.speed_basis.capitalize()} speed"), STORY, Field("spacing_ft", "Line spacing")],
        [Part([lengths.length_field(row["length_ft"] for row in rows)])],
        [*assumptions, *spec.warnings(sources.units)],
        lengths.footnotes(sources.catalogue, systems),
        across="system",
        headings=lengths.shared_headings(sources.catalogue, systems, "wind"),
        blank=NOT_PERMITTED,
    )
