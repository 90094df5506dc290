"""What is possible in a study but probably not meant, where no analysis will say so."""

from collections.abc import Iterator

from ..common.units import SPEED, UnitSystem
from ..reliability.plan.cautions import cautions
from ..reliability.plan.plan import plan_of
from ..stations.winds import LIKELY_DESIGN_MPH
from .study import Study

LEAST_ULTIMATE_MPH = 90.5  # the older maps' 85 and 90 mph were nominal, and today's go so low only in the far west
NOMINAL_OVER_ULTIMATE = 0.6**0.5  # IRC R301.2.1.3
LEAST_ANNUAL_GUST_MPH = 35.0


def _speed(mph: float, units: UnitSystem) -> str | None:
    if units == "us" and mph < LIKELY_DESIGN_MPH[0]:
        return f"looks like m/s. If it is, write {SPEED.to_us(mph, 'si'):.0f}."
    if units == "si" and mph > LIKELY_DESIGN_MPH[1]:
        return "looks like mph or km/h. This study is in m/s."
    if mph < LEAST_ULTIMATE_MPH:
        ultimate = SPEED.show(mph / NOMINAL_OVER_ULTIMATE, units, ".0f")
        return f"looks like a nominal speed. If it is, give the ultimate one, about {ultimate}."
    return None


def _speeds(study: Study) -> Iterator[str]:
    given = [
        (f"the {table.kind} table's speed", mph)
        for table in study.table
        if table.kind == "check" or (table.kind == "wind" and table.speed_basis == "ultimate")
        for mph in table.speeds or ()
    ]
    climate = study.climate
    if climate and (mph := climate.map_speed) and LIKELY_DESIGN_MPH[0] <= mph <= LIKELY_DESIGN_MPH[1]:
        given.append(("the map's 700-year speed", mph))  # the climate itself warns of one outside that range
    for what, mph in given:
        if doubt := _speed(mph, study.units):
            yield f"{what}, {SPEED.show(mph, study.units, '.3g')}, {doubt}"
    if climate and climate.gev and study.units == "us" and climate.gev.location < LEAST_ANNUAL_GUST_MPH:
        yield f"the `gev` location, {climate.gev.location:g} mph, looks like m/s. Give its location and scale in mph."


def _lines_above(study: Study) -> Iterator[str]:
    for house in study.house:
        for number, line in enumerate(house.lines or (), 1):
            if (highest := max(line.on_stories or (1,))) > max(house.stories):
                name = f"'{line.name}'" if line.name else number
                yield f"house '{house.name}': line {name} is on story {highest}, above the house. Check `on_stories`."


def study_cautions(study: Study, simulated: bool) -> list[str]:
    """A simulation warns of its own plans."""
    found = [*_speeds(study), *_lines_above(study)]
    if not simulated and any(table.kind == "check" for table in study.table):
        for plan in (plan_of(house, stories) for house in study.house for stories in house.stories):
            found += cautions(plan, study.units, simulated=False)
    return list(dict.fromkeys(found))
