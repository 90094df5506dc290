"""Small houses put to the IRC check directly, with no study run."""

from built_houses import box, opening, panel, wall

from bracewise.flows.study import read_study
from bracewise.reliability.irc.basis import Basis
from bracewise.reliability.irc.check import judge
from bracewise.reliability.plan.plan import plan_of

WSP = {"method": "WSP"}


def judged(house, speed=115, sdc="B", edition=2018, exposure="B", roof_height=10, **study):
    read = read_study({"house": [house], "table": [{"kind": "check"}], **study})
    (own,) = read.house
    plan = plan_of(own, own.stories[0])
    against = edition, (speed,), exposure, (sdc,), own.bracing[0], roof_height
    return judge(Basis(plan, read.catalogue, *against, layers=read.all_layers))


def line_of(house, name="south", story=1, **basis):
    lines = judged(house, **basis).lines
    return next(each for each in lines if each.story == story and name in (*each.line.wall_names, each.line.name))


def rules(each):
    return {fault.rule for fault in each.faults}


def house_rules(house, **basis):
    return {fault.rule for _, fault in judged(house, **basis).faults}


def factors(each, hazard=0):
    return {factor.name: round(factor.value, 4) for factor in each.lengths[hazard].requirement.factors}


def required(each, hazard=0):
    return each.lengths[hazard].requirement.length


def credits(each):
    return [round(panel.credit, 3) for panel in each.panels if panel.credit]


def holes(*spans, height=6):
    return {"openings": [opening(low, high - low, height) for low, high in spans]}


def panels(*spans):
    return {"panels": [panel(low, high - low, *method) for low, high, *method in spans]}


def ring(*points, **every):
    """Walls w0, w1 and so on, round an outline."""
    ends = zip(points, [*points[1:], points[0]], strict=True)
    return box() | {"walls": [wall(f"w{i}", list(a), list(b), **every) for i, (a, b) in enumerate(ends)]}


def with_south(house, *walls):
    return house | {"walls": [*(each for each in house["walls"] if each["name"] != "south"), *walls]}
