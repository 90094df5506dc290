"""The least table: the least bracing with which a house meets a goal. A bare frame's search is in wind/sizing.py."""

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...common.units import LENGTH, UnitSystem, step_words
from ...stations.winds import WindClimate
from ..irc import layouts
from ..irc.additions import with_panels
from ..irc.basis import Basis
from ..plan.plan import plan_of
from ..plan.spans import overlap, total
from ..probability import probability_text
from ..tables.specs import LeastTable
from ..tables.table import Field, Part, Sources, Table
from ..walls.house import AS_DRAWN
from ..walls.methods import PARTITION
from ..walls.wall import Wall
from ..wind import hazard
from ..wind.arrays import story_walls
from ..wind.bare_frame import LIMIT_STATES
from ..wind.cases import Case
from ..wind.engine import engine_of
from ..wind.fragility import plan_sampling, weigh
from ..wind.risk import nominal_hazard
from ..wind.sizing import STEP_FT, Effort, least_bracing
from .target import effort_of, event_of, site_of

SEARCH_TRIALS = 1024
MARGIN = 2.0  # standard errors, so that another seed meets the goal too
GROWTH = 0.2  # of a line's length, in one step of the rough search
NEARLY_WORST = 0.6  # lines with this share of the worst one's risk grow with it
NEIGHBOURS = 0.2  # how far a line answers for the risk of the walls parallel to it

Rungs = tuple[int, ...]  # one for each line's ladder


class Solved(NamedTuple):
    probability: float
    error: float
    blame: list[float]  # by line

    @property
    def bound(self) -> float:
        return self.probability + MARGIN * self.error


class _Search:
    """One house with changing panels. Its random numbers go by the walls' names, and so stay the same."""

    def __init__(self, case: Case, basis: Basis, spec: LeastTable, climate: WindClimate, effort: Effort) -> None:
        self.given, self.state, self.target, self.effort = case, spec.limit_state, spec.target, effort
        self.basis = replace(basis, plan=plan_of(layouts.stripped(basis), case.stories))
        self.ladders = list(layouts.ladders(self.basis, spec.shortest, STEP_FT))
        self.top = tuple(len(ladder.rungs) - 1 for ladder in self.ladders)
        self.hazard = nominal_hazard(case, climate)
        self.solved: dict[tuple[Rungs, int], Solved] = {}

    def case(self, rungs: Rungs) -> Case:
        panels = [panel for ladder, rung in zip(self.ladders, rungs, strict=True) for panel in ladder.rungs[rung]]
        return replace(self.given, plan=plan_of(with_panels(self.basis, panels), self.given.stories))

    def _house_row(self, case: Case) -> int:
        places = engine_of(case, self.effort.seed).places
        return int(np.flatnonzero((places.level == "house") & (places.limit_state == self.state))[0])

    def aim(self, rungs: Rungs) -> None:
        case, seed = self.case(rungs), self.effort.seed
        self.plan = plan_sampling(case, self.hazard[None], seed, self.effort.threads, [self._house_row(case)])
        self.centres = dict(zip(engine_of(case, seed).variables, self.plan.mixture.centres.T, strict=True))
        self.solved.clear()

    def _blame(self, case: Case, risks: Any) -> list[float]:
        places = engine_of(case, self.effort.seed).places.assign(risk=risks)
        drift = self.state == "drift"
        own = places[
            (places.level == "wall") & (places.limit_state == "drift") if drift else places.level == "link wall"
        ]
        risk = {(row.story, row.wall): row.risk for row in own.itertuples()}

        def worst(walls: Any) -> float:
            return max((risk.get((wall.story, wall.name), 0.0) for wall in walls), default=0.0)

        return [
            worst(line.walls) + NEIGHBOURS * worst(wall for wall in line.story.walls if wall.axis == line.axis)
            for line, _ in self.ladders
        ]

    def solve(self, rungs: Rungs, trials: int = SEARCH_TRIALS) -> Solved:
        if (rungs, trials) not in self.solved:
            case, seed = self.case(rungs), self.effort.seed
            row, unshifted = self._house_row(case), np.zeros(len(self.plan.mixture.chances))
            # A wall with no finish and no panel drops out, with its variable.
            centres = np.array([self.centres.get(name, unshifted) for name in engine_of(case, seed).variables])
            mixture = self.plan.mixture._replace(centres=np.ascontiguousarray(centres.T))
            plan = self.plan._replace(mixture=mixture, focus=np.array([row]))
            p, error = hazard.integrated(weigh(case, plan, range(trials), seed, self.effort.threads).sums, self.hazard)
            self.solved[rungs, trials] = Solved(float(p[row]), float(error[row]), self._blame(case, p))
        return self.solved[rungs, trials]

    def grown(self, rungs: Rungs, goal: float, growth: float) -> Rungs:
        """The riskiest lines grow, until the goal is met or no wall is left."""
        while (solved := self.solve(rungs)).probability > goal and rungs != self.top:
            blame = [b if rung < top else -1.0 for b, rung, top in zip(solved.blame, rungs, self.top, strict=True)]
            longer = list(rungs)
            for line in np.flatnonzero(np.array(blame) >= NEARLY_WORST * max(blame)):
                feet = growth * layouts.length_of(self.ladders[line].rungs[rungs[line]])
                longer[line] = min(self.top[line], rungs[line] + max(1, round(feet / STEP_FT)))
            rungs = tuple(longer)
        return rungs

    def trimmed(self, rungs: Rungs, goal: float) -> Rungs:
        """Bracing goes first from where it does least, in ever smaller cuts."""

        def cut(line: int, by: int) -> Rungs:
            return (*rungs[:line], max(0, rungs[line] - by), *rungs[line + 1 :])

        for by in (16, 4, 1):
            lines = [line for line, rung in enumerate(rungs) if rung]
            while lines:
                before = self.solve(rungs).probability
                rises = {line: self.solve(cut(line, by)).probability - before for line in lines}
                costs = {line: rise / min(by, rungs[line]) for line, rise in rises.items() if before + rise <= goal}
                lines = []
                for line in sorted(costs, key=lambda line: costs[line]):
                    is_cheap = costs[line] <= max(2 * min(costs.values()), 1e-3 * goal)
                    if is_cheap and self.solve(cut(line, by)).probability <= goal:
                        rungs = cut(line, by)
                    elif is_cheap:
                        continue
                    lines += [line] * bool(rungs[line])
        return rungs

    def _rough_goal(self, rungs: Rungs) -> float:
        """The goal for few trials, corrected by what all the trials give for the same house."""
        exact = self.solve(rungs, self.effort.trials).bound
        return self.target * self.solve(rungs).probability / exact if exact else self.target

    def least(self) -> tuple[Rungs, Solved]:
        """All the wall there is, if no less meets the goal."""
        fewest = (0,) * len(self.top)
        self.aim(fewest)
        if (rungs := self.grown(fewest, self.target, GROWTH)) != fewest:
            self.aim(rungs)
        goal = self._rough_goal(rungs)
        rungs = self.trimmed(self.grown(rungs, goal, GROWTH / 2), goal)
        while (exact := self.solve(rungs, self.effort.trials)).bound > self.target and rungs != self.top:
            longer = self.grown(rungs, self._rough_goal(rungs), 0.0)
            rungs = self.top if longer == rungs else longer  # few trials see no risk to go by
        return rungs, exact


def _braced_lengths(case: Case) -> dict[tuple[int, str], float]:
    """By story and typed wall."""
    lengths: dict[tuple[int, str], float] = {}
    for story in case.plan.stories:
        ruled = {each.wall.name: fmean(each.braced) for each in case.makeups(story.number)}
        for wall in story.walls:
            for span, typed, braced in wall.stretches:
                length = (braced or 0.0) + sum(max(0.0, overlap(span, panel.span)) for panel in wall.sheathed())
                if braced is None and case.bracing != AS_DRAWN and not wall.is_drawn:
                    length = ruled.get(wall.name, 0.0) * total([span]) / wall.length
                lengths[story.number, typed.name] = lengths.get((story.number, typed.name), 0.0) + length
    return lengths


def _as_typed(wall: Wall, story: int, case: Case, units: UnitSystem) -> str:
    def number(feet: float) -> str:
        return f"{LENGTH.from_us(feet, units):.4f}".rstrip("0").rstrip(".")

    panels = (
        f"{{ at = {number(panel.at)}, length = {number(panel.length)}"
        + f', method = "{panel.method}"' * bool(panel.method)
        + f", on_stories = {story}" * (max(case.house.stories) > 1)
        + " }"
        for panel in sorted(wall.panels or (), key=lambda panel: panel.at)
        if panel.stands_on(story)
    )
    return f"[{', '.join(panels)}]"


def _verdict(solved: Solved, target: float) -> list[str]:
    if solved.bound <= target:
        return []
    if solved.probability <= target:
        return ["with all the wall there is, the goal is met only within sampling error: run more trials"]
    return [
        "THE GOAL IS NOT MET, even with a panel on every piece of wall that can hold one: add hold-downs, "
        "use stronger sheathing or closer nails, narrow the openings, or add walls"
    ]


def _built_rows(
    case: Case, spec: LeastTable, sources: Sources, climate: WindClimate, effort: Effort
) -> Iterator[dict[str, Any]]:
    """For each typed wall and story."""
    basis = Basis(
        case.plan,
        sources.catalogue,
        exposure=case.exposure or "B",
        bracing=case.bracing,
        units=sources.units,
        layers=sources.layers,
    )
    search = _Search(case, basis, spec, climate, effort)
    rungs, solved = search.least()
    found = search.case(rungs)
    given, lengths = _braced_lengths(case), _braced_lengths(found)
    walls, basis = {wall.name: wall for wall in found.house.walls}, replace(basis, plan=found.plan)
    faults: dict[tuple[int, str], list[str]] = {}
    for line in layouts.lines_of(basis):
        said = [
            f"its line FAILS {f.clause}, which panels cannot mend: {f.problem}"
            for f in layouts.placement_faults(basis, line)
        ]
        faults |= {(line.story.number, name): said for wall in line.walls for name in wall.names}
    on_a_line = {name for _, name in faults}
    working = (
        f"With this bracing, {math.fsum(lengths.values()):.1f} ft in all, the house's probability is "
        f"{solved.probability:.3g}, with a standard error of {solved.error:.2g}"
    )
    for (story, name), length in lengths.items():
        if (wall := walls[name]).method == PARTITION:
            continue
        why = layouts.why_fixed(basis, wall) or (None if name in on_a_line else "it is on no braced wall line")
        notes = [*_verdict(solved, spec.target), *faults.get((story, name), ()), *[f"left as typed: {why}"] * bool(why)]
        yield {
            "story": story,
            "wall": name,
            "system": wall.system or wall.method,
            "given_ft": given[story, name],
            "length_ft": length,
            "probability": solved.probability,
            "note": "; ".join(notes) or None,
            "working": working,
            "panels": None if why else _as_typed(wall, story, case, sources.units),
        }


def _as_built_assumptions(sources: Sources) -> list[str]:
    return [
        "As built, panels stand only on full-height wall, placed by the IRC's rules for categories A to C. "
        "Finishes and partitions count, and the roof's uplift is no part of the goal.",
        f"Panels are in {LENGTH.unit(sources.units)}, from each wall's `from`. "
        "Join a wall's lists from all its stories into its `panels`.",
    ]


def _bare_rows(case: Case, spec: LeastTable, climate: WindClimate, effort: Effort) -> Iterator[dict[str, Any]]:
    lengths, p = least_bracing(case, LIMIT_STATES.index(spec.limit_state), climate, spec.target, spec.shortest, effort)
    missed = "even every wall fully braced misses the target: add walls, or use a stiffer system"
    working = f"With these lengths, {lengths.sum():.1f} ft in all, the house's probability is {p:.3g}"
    for (story, wall), length in zip(story_walls(case), lengths, strict=True):
        yield (
            {"story": story, "wall": wall.name, "system": wall.system, "length_ft": length}
            | {"given_ft": np.mean(case.braced_lengths(wall)), "probability": p}
            | {"note": None if p <= spec.target else missed, "working": working}
        )


def least_table(spec: LeastTable, sources: Sources) -> Table:
    (climate, about_site), effort = site_of(spec, sources), effort_of(sources)
    every = (replace(case, years=spec.years, minimum_pressure=False) for case in sources.cases)
    cases = {(c.house.name, c.stories, c.diaphragm, c.exposure, c.house.as_built and c.bracing): c for c in every}
    rows = [
        {"case_id": case.id, **row, "limit_state": spec.limit_state, "years": spec.years}
        for case in cases.values()
        for row in (
            _built_rows(case, spec, sources, climate, effort)
            if case.house.as_built
            else _bare_rows(case, spec, climate, effort)
        )
    ]
    built = [case.house.as_built for case in cases.values()]
    shortest = LENGTH.show(spec.shortest, sources.units, ".3g")
    values = [Field("system", "System"), Field("given_ft", "In the study", 1)]
    values.append(Field("length_ft", "Least", 1, rounds="up"))
    step = step_words(STEP_FT, LENGTH, sources.units)
    event = f"of {event_of(spec)}" if spec.limit_state == "collapse" else f"that any wall has {event_of(spec)}"
    return Table(
        spec.kind,
        spec.view,
        f"Least bracing for a probability of {spec.target:.3g} {event}".replace("over height/400", "over its limit"),
        pd.DataFrame(rows),
        [Field("case_id", "Case"), Field("story", "Story"), Field("wall", "Wall")],
        [
            Part([*values, Field("probability", "House's probability", words=probability_text)]),
            *[Part([Field("panels", "Panels")], "The panels, as they are typed")] * any(built),
        ],
        [
            about_site,
            *[f"Each wall has at least {shortest}, and at most its own length."] * (not all(built)),
            *_as_built_assumptions(sources) * any(built),
        ],
        [f"The total is least by a local search, in steps of {step}. The code's own lengths still apply."],
    )
