"""The lightest wood structural panel and nailing for a demand (Myers 2009, chapter 9)."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import pandas as pd

from ...common.errors import InputError
from ...common.units import LENGTH
from ..walls.catalogue import APA_WIND_FACTOR, apa_panels
from ..wind import pressures as p
from .specs import NailingTable
from .table import STORY, Field, Part, Sources, Table
from .tributary import floor_reactions


class Demand(NamedTuple):
    keys: dict[str, Any]  # its key columns, with `demand_plf`
    working: str
    aspect: float | None = None  # the panel's height over its length, where both are known


MOST_ASPECT, FULL_SHEAR_ASPECT = 3.5, 2.0  # SDPWS, for blocked wood structural panels
TOO_NARROW = f"not permitted: the panel is over {MOST_ASPECT} times as high as it is long (SDPWS), so lengthen it"
LIGHTEST = "the lightest that suffices: the thinnest panel, at its widest nail spacing"
NOTHING_SUFFICES = "no panel and nailing of this grade suffices: lengthen the bracing"
TWENTY_YEAR = "95th-percentile annual shear, a 20-year load"


def species_factor(specific_gravity: float) -> float:
    return min(1.0, 1 - (0.5 - specific_gravity))


def narrow_wall_factor(aspect: float) -> float:
    if aspect > MOST_ASPECT + 1e-6:
        return 0.0
    return min(1.0, 1.25 - 0.125 * aspect)


def _narrow_wall_note(spec: NailingTable) -> str:
    rule = f"height over length at most {MOST_ASPECT}, and above {FULL_SHEAR_ASPECT:g} the shear times 1.25 - 0.125 h/b"
    if not spec.narrow_walls:
        return "SDPWS' rule for narrow walls is off."
    if spec.demands or spec.from_run:
        return f"The panels' sizes are not known, so SDPWS' rule for narrow walls is not applied. Apply it: {rule}."
    return f"Each braced length is taken as one panel, under SDPWS' rule for narrow walls: {rule}."


def _tributary(spec: NailingTable) -> Iterator[Demand]:
    factor = p.ALLOWABLE_STRESS_FACTOR if spec.speed_basis == "ultimate" else 1.0
    for speed, span, line, above, braced in product(
        spec.speeds, spec.spacings, spec.line_lengths, spec.stories_above, spec.braced
    ):
        angle = math.degrees(math.atan2(spec.roof_height, line / 2))
        q = factor * p.velocity_pressure(speed, spec.exposure, spec.mean_roof_height)
        psf = p.Net(*(q * c for c in p.Net.of(p.external_coefficients(angle)).without_relief()))
        end_zone = p.end_zone_width(min(span, line), spec.mean_roof_height)
        heights = [spec.wall_height[min(i, len(spec.wall_height) - 1)] for i in range(above + 1)]
        reactions = floor_reactions(psf, span, end_zone, heights, spec.roof_height)
        keys = {"speed_mph": speed, "spacing_ft": span, "line_length_ft": line, "stories_above": above}
        yield Demand(
            keys | {"braced_ft": braced, "demand_plf": sum(reactions) / braced},
            f"Roof {angle:.1f} degrees, q = {q:.3f} psf; zones A to D: {', '.join(f'{z:.2f}' for z in psf)} psf; "
            f"end zone {end_zone:g} ft\nFrom each floor, top first, and at least 10 psf: "
            f"{' + '.join(f'{r:.0f}' for r in reactions)} = {sum(reactions):.0f} lb\n"
            f"Demand = {sum(reactions):.0f} / {braced:g} = {sum(reactions) / braced:.1f} plf",
            heights[-1] / braced,
        )


def _simulated(sources: Sources) -> Iterator[Demand]:
    demand = sources.results["wall_demand"].merge(sources.results["walls"], on=["case_id", "story", "wall"])
    demand = demand[(demand.years == 1) & ~demand.minimum_pressure & ~demand.system.isin(["gypsum", "gb"])]
    if demand.empty:
        raise InputError("the run has no panel walls in a one-year case without minimum pressure. Run such a case.")
    for _, walls in demand.groupby(["case_id", "story"], sort=False):
        worst = walls.loc[walls.p95_shear_plf.idxmax()]
        keys = {"case_id": worst.case_id, "story": worst.story, "wall": worst.wall, "demand_plf": worst.p95_shear_plf}
        yield Demand(keys, f"Demand = {worst.p95_shear_plf:.1f} plf, the story's largest {TWENTY_YEAR}")


def _rows(spec: NailingTable, demands: list[Demand]) -> Iterator[dict[str, Any]]:
    species, panels = species_factor(spec.specific_gravity), apa_panels()
    by_panel = {
        name: rows.to_dict("records") for name, rows in panels[panels.grade == spec.grade].groupby("panel", sort=False)
    }
    for keys, working, aspect in demands:
        narrow = narrow_wall_factor(aspect) if spec.narrow_walls and aspect else 1.0
        if narrow < 1:
            rule = (
                f"1.25 - 0.125 x {aspect:.3f} = {narrow:.3f}" if narrow else f"over {MOST_ASPECT}, so it has no shear"
            )
            working += f"\nNarrow wall, with h/b = {aspect:.3f}: {rule}"
        factor, none = species * APA_WIND_FACTOR * narrow, NOTHING_SUFFICES if narrow else TOO_NARROW
        found, rows = False, []
        for panel, nailings in by_panel.items():
            enough = [n for n in nailings if n["allowable_plf"] * factor >= keys["demand_plf"]]
            best = enough[0] if enough else nailings[-1]
            capacity = best["allowable_plf"] * factor
            step = (
                f"{panel} at {best['nail_spacing_in']} in: "
                f"{best['allowable_plf']} x {species:.2f} x {APA_WIND_FACTOR}{f' x {narrow:.3f}' * (narrow < 1)} = "
                f"{capacity:.1f} plf, {'the widest spacing that suffices' if enough else 'which is too little'}"
            )
            lightest, found = bool(enough) and not found, found or bool(enough)
            choice = {"nail_spacing_in": best["nail_spacing_in"] if enough else None, "capacity_plf": capacity}
            rows.append(keys | {"panel": panel, **choice, "lightest": lightest, "working": f"{working}\n{step}"})
        yield from (row | {"note": LIGHTEST if row["lightest"] else None if found else none} for row in rows)


def nailing_table(spec: NailingTable, sources: Sources) -> Table:
    if spec.demands:
        demands = [Demand({"demand_plf": plf}, f"Demand = {plf:.1f} plf, as given") for plf in spec.demands]
        basis, keys, about = "given", [], "Demands are as given, at allowable-stress level."
    elif spec.from_run:
        demands, basis = list(_simulated(sources)), TWENTY_YEAR
        keys = [Field("case_id", "Case"), Field("story", "Story"), Field("wall", "Wall", identifies=False)]
        about = (
            f"Demand is each story's largest {TWENTY_YEAR}, from run {spec.from_run}. A code's design load is rarer."
        )
    else:
        demands, basis = list(_tributary(spec)), "tributary"
        keys = [
            Field("speed_mph", f"{spec.speed_basis.capitalize()} speed"),
            Field("spacing_ft", "Line spacing"),
            Field("line_length_ft", "Line length"),
            STORY,
            Field("braced_ft", "Braced"),
        ]
        roof, *walls = (LENGTH.show(h, sources.units, ".3g") for h in (spec.roof_height, *spec.wall_height))
        about = (
            f"Demand by the tributary method: exposure {spec.exposure}, eave to ridge {roof}, "
            f"stories of {', '.join(walls)} from the top down, and at least 10 psf."
        )
    return Table(
        spec.kind,
        spec.view,
        "Panels for wind: widest nail spacing at the edges, by thickness and nail",
        pd.DataFrame(_rows(spec, demands)).assign(grade=spec.grade, basis=basis),
        [*keys, Field("demand_plf", "Demand", 0, identifies=not keys)],
        [Part([Field("nail_spacing_in", "Spacing", 0, rounds="down")])],
        [
            about,
            f"APA allowable shears for {spec.grade} panels, times {APA_WIND_FACTOR} for wind and "
            f"{species_factor(spec.specific_gravity):.2f} for framing of specific gravity {spec.specific_gravity:g}.",
            _narrow_wall_note(spec),
            *spec.warnings(sources.units),
        ],
        across="panel",
        blank="none",
    )
