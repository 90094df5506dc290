"""Houses as built: the verdict first, then the working."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import pandas as pd

from ...common.frames import Frames
from ...common.units import LENGTH, SPEED, UnitSystem
from ...reliability.plan.axes import Axes
from ...reliability.tables.table import Field
from ..block_formats import as_text
from ..blocks import DECADES, RISK_COLOURS, Block, Drawing, Heading, filled, risk_colour
from ..drawings import PLAIN, legend_html, plan_svg, sheet_of
from ..field_evidence import SOURCES, beside_the_field
from ..layout import Grid, frame_grid
from ..odds import BETA, chance, interval, life, one_in, with_beta
from ..verdict import of_case, ranked_cases, ranked_links, verdict

TITLE = "The house as built"
DETAILED_CASES = 12
STATES = {
    "drift": "Drift past its limit",
    "strength": "Strength: a wall peaks",
    "collapse": "Collapse, if the roof holds",
    "uplift": "Uplift of a roof",
    "destruction": "Destruction",
}
METHOD = (
    "Each wall is the sum of its layers' tested curves, and acts in its own plane. Drift is past the house's drift "
    "limit, and strength is a wall past its peak. Collapse is a story past its peak, once its walls have softened and "
    "shed their load: it is racking alone, if the roof holds. Uplift is the failure of a roof-to-wall connection, and "
    "destruction is the first of those two. Speeds are 3-second gusts at 10 m in open terrain. A nominal speed has "
    "every variable at its mean and a bias of 1. x and y are the house's own axes, shown on its plans. A speed "
    "is left blank where it is too high to simulate."
)
CHANCE = [Field("chance", "Chance"), BETA]
SPEEDS = [Field("median_mph", "Half fail at", 0), Field("nominal_mph", "Nominal", 0)]
STATE_FIELDS = [
    Field("label", "Case"),
    Field("state", "Limit state"),
    *CHANCE,
    Field("interval", "95% interval, sampling"),
    Field("wind_fit", "95% range, wind fit"),
    *SPEEDS,
]
WALL_FIELDS = [
    Field("wall", "Wall"),
    Field("story", "Story"),
    Field("method", "Method"),
    Field("chance", "Passes its peak"),
    Field("drift", "Passes the drift limit"),
    SPEEDS[0],
    Field("peak_lb", "Peak", 0),
    Field("layers", "Layers, with their effective lengths"),
]
BLOCK_FIELDS = [
    Field("house", "House"),
    Field("block", "Block"),
    Field("stories", "Stories"),
    Field("size", "Size, x by y"),
    Field("eave_ft", "Eave", 1),
    Field("shape", "Roof"),
    Field("pitch_deg", "Pitch (deg)", 1),
    Field("ridge", "Ridge"),
    Field("overhang_ft", "Overhang", 1),
    Field("dead_psf", "Weight", 0),
    Field("connection", "Connection"),
    Field("connection_lb", "Strength", 0),
    Field("spacing_ft", "Spacing", 1),
]
LAYER_FIELDS = [
    Field("layer", "Layer"),
    Field("description", "Description"),
    Field("peak_shear_plf", "Peak shear", 0),
    Field("peak_drift_in", "Peak drift", 1),
    Field("source", "Source"),
]
DRIVERS = {
    "wind": "the gust",
    "coefficients": "the load coefficients",
    "wall_curve": "the walls' curves",
    "workmanship": "single walls' workmanship",
    "openings": "the braced lengths",
    "roof": "the roof's weight and connections",
}


def _label(odds: str) -> str:
    """A plan has no room for the word."""
    return odds.replace("under", "<")


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    yield as_text(verdict(frames, units))


def _grid(rows: pd.DataFrame, fields: Sequence[Field], units: UnitSystem, title: str, keys: int = 1) -> Grid:
    return filled(frame_grid(rows, fields, units, keys, title))


def _in_words(rows: pd.DataFrame) -> pd.DataFrame:
    return with_beta(rows).assign(
        chance=[chance(p, high) for p, high in zip(rows.probability, rows.ci_high, strict=True)],
        interval=list(map(interval, rows.ci_low, rows.ci_high)),
        wind_fit=list(map(interval, rows.wind_fit_low, rows.wind_fit_high)),
    )


def _limit_states(frames: Frames, cases: pd.DataFrame, units: UnitSystem) -> Grid:
    rows = cases[["case_id", "label"]].assign(rank=range(len(cases))).merge(frames["house_failure"])
    rows = rows.merge(frames["failure_speeds"], on=["case_id", "limit_state"])
    rows = rows.sort_values(["rank", "probability", "nominal_mph"], ascending=[True, False, True], kind="stable")
    rows = _in_words(rows).assign(state=rows.limit_state.map(STATES))
    several = len(cases) > 1
    return _grid(rows, STATE_FIELDS[not several :], units, "Limit states, likeliest first", 1 + several)


def _links(links: pd.DataFrame, units: UnitSystem) -> Grid:
    at = SPEED.show(100, units, ".3g")
    loads = [Field("shear_at_100_mph_lb", f"Shear at {at}", 0), Field("uplift_at_100_mph_plf", f"Uplift at {at}", 0)]
    fields = [Field("link", "Link"), *CHANCE, *SPEEDS, *loads]
    return _grid(links[links.kind != "wall"], fields, units, "What gives way, likeliest first")


def _walls(frames: Frames, case: Any, links: pd.DataFrame, units: UnitSystem) -> Grid:
    keys, layers = ["story", "wall"], dict[tuple[int, str], list[str]]()
    for row in of_case(frames, "wall_layers", case).itertuples() if "wall_layers" in frames else ():
        layers.setdefault((row.story, row.wall), []).append(
            f"{LENGTH.show(row.effective_ft, units, '.1f')} {row.layer}".replace(" ", "\N{NO-BREAK SPACE}", 2)
        )
    drift = _in_words(of_case(frames, "wall_failure", case).query("limit_state == 'drift'"))
    drift = drift[[*keys, "chance", "probability"]].rename(columns={"chance": "drift", "probability": "drift_risk"})
    risks = links[links.kind == "wall"][[*keys, "chance", "median_mph"]].astype({"story": int})
    walls = of_case(frames, "walls", case).merge(risks.assign(rank=range(len(risks))), how="left").merge(drift)
    walls = walls.sort_values(["rank", "drift_risk"], ascending=[True, False], kind="stable")
    walls["layers"] = [
        "; ".join([f"system {w.system}"] * pd.notna(w.system) + layers.get((w.story, w.wall), []))
        for w in walls.itertuples()
    ]
    return _grid(walls, WALL_FIELDS, units, "Walls, likeliest to pass their peak first")


def _line_colours(plan: Frames, story: int, walls: pd.DataFrame) -> dict[str, str]:
    """Each takes that of the likeliest of the walls that lie along it and nearest it."""
    axes, colours = Axes(plan["blocks"].axes_deg.iloc[0]), dict[str, str]()
    wholes = plan["wall_parts"].query("part == 'wall'")[["story", "wall", "x1_ft", "y1_ft", "x2_ft", "y2_ft"]]
    lines = [line for line in plan["wall_lines"].itertuples() if line.story == story]

    def offset(row: Any, along: str) -> float:
        return axes.to_house(((row.x1_ft + row.x2_ft) / 2, (row.y1_ft + row.y2_ft) / 2))[along == "x"]

    for wall in walls.astype({"story": int}).merge(wholes).itertuples():
        own = [line for line in lines if line.along == wall.wind_along]
        if apart := [(abs(offset(line, line.along) - offset(wall, line.along)), line.line) for line in own]:
            colours.setdefault(min(apart)[1], risk_colour(wall.probability))
    return colours


def _plans(frames: Frames, case: Any, links: pd.DataFrame, units: UnitSystem) -> Drawing:
    plan = {view: of_case(frames, view, case) for view in ("blocks", "wall_parts", "wall_lines")}
    sheet, pictures = sheet_of(plan), []
    for story in range(1, case.stories + 1):
        walls = links[(links.kind == "wall") & (links.story == story)]
        roofs = links[(links.kind == "roof") & (links.story == story)]
        pictures.append(
            plan_svg(
                plan,
                story,
                units,
                wall_colours=dict(zip(walls.wall, map(risk_colour, walls.probability), strict=True)),
                line_colours=_line_colours(plan, story, walls),
                notes=dict(zip(walls.wall, map(_label, walls.chance), strict=True)),
                block_colours=dict(zip(roofs.block, map(risk_colour, roofs.probability), strict=True)),
                block_notes={roof.block: f"roof lifts:\n{_label(roof.chance)}" for roof in roofs.itertuples()},
                sheet=sheet,
            )
        )
    edges = [one_in(p) for p in DECADES[1:-1]]
    bands = [f"under {edges[0]}", *(f"to {high}" for _, high in pairwise(edges)), f"over {edges[-1]}"]
    legend = legend_html(dict(zip(bands, RISK_COLOURS, strict=True)) | {"not rated": PLAIN})
    span = "under the minimum pressure" if case.minimum_pressure else f"in {life(case.years)}"
    caption = (
        f"Each wall's chance {span} of passing its peak, or of its story giving way along it. Darker is likelier, "
        "a line takes the colour of its worst wall, and a block is tinted by its roof. Partitions are not rated."
    )
    return Drawing("".join(pictures) + legend, caption)


def _drivers(frames: Frames, case: Any) -> Iterator[str]:
    if "risk_drivers" not in frames:
        return
    for _, row in (
        of_case(frames, "risk_drivers", case).query("limit_state == 'destruction' and wall.isna()").iterrows()
    ):
        shares = sorted(((row[f"{name}_share"], words) for name, words in DRIVERS.items()), reverse=True)
        parts = (f"{words} {share:.0%}" for share, words in shares if share >= 0.005)
        yield f"What sets a destroyed house apart from the average: {', '.join(parts)}."


def _blocks(frames: Frames, cases: pd.DataFrame, units: UnitSystem) -> Grid:
    """In the order of their roofs' risk."""
    roofs = frames["weak_links"].query("kind == 'roof'")[["case_id", "block", "probability"]]
    rows = cases[["case_id", "house"]].merge(frames["blocks"]).merge(roofs)
    rows = rows.sort_values(["house", "probability"], ascending=[True, False], kind="stable")
    rows = rows.drop_duplicates(["house", "block", "stories"])
    sizes = (Axes(b.axes_deg).to_house((b.x2_ft - b.x1_ft, b.y2_ft - b.y1_ft)) for b in rows.itertuples())
    rows["size"] = [f"{LENGTH.from_us(abs(x), units):.3g} by {LENGTH.show(abs(y), units, '.3g')}" for x, y in sizes]
    several = cases.house.nunique() > 1
    return _grid(rows, BLOCK_FIELDS[not several :], units, "Blocks and roofs, likeliest to lift first", 1 + several)


def _assumptions(frames: Frames, cases: pd.DataFrame, units: UnitSystem) -> Grid:
    rows = cases[["case_id", "house"]].merge(frames["house_assumptions"]).drop_duplicates(["house", "study_key"])
    shared = rows.groupby("study_key").value.transform("nunique") == 1
    rows = rows.assign(value=rows.value.where(shared, rows.house + ": " + rows.value), basis="assumed")
    rows = rows.groupby(["study_key", "meaning", "basis"], sort=False).value.agg(lambda v: "; ".join(v.unique()))
    fields = [
        Field("study_key", "Study key"),
        Field("value", "Value"),
        Field("basis", "Basis"),
        Field("meaning", "Meaning"),
    ]
    return _grid(rows.reset_index(), fields, units, "Assumed constants: ours, and not from tests")


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    cases = ranked_cases(frames)
    distinct = cases.drop_duplicates(["house", "stories", "bracing", "diaphragm", "exposure", "minimum_pressure"])
    for case in distinct.head(DETAILED_CASES).itertuples():
        links = _in_words(ranked_links(frames, case))
        yield Heading(case.label)
        yield _plans(frames, case, links, units)
        yield _links(links, units)
        yield from _drivers(frames, case)
        yield _walls(frames, case, links, units)
        yield from beside_the_field(frames, case, units)
    if len(distinct) > DETAILED_CASES:
        yield f"Only the first {DETAILED_CASES} cases are drawn. The database holds them all."
    yield Heading("Limit states, materials and assumptions")
    yield METHOD
    yield _limit_states(frames, cases, units)
    yield _blocks(frames, cases, units)
    if "layers" in frames:
        layers = frames["layers"].sort_values("peak_shear_plf", ascending=False)
        yield _grid(layers, LAYER_FIELDS, units, "Layers, for one face, strongest first")
    yield _assumptions(frames, cases, units)
    yield SOURCES
