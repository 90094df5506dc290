"""The smallest change found that makes a failing line pass. Each is made on the typed house, and judged again."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from ...common.units import LENGTH
from ..plan.plan import plan_of
from ..walls.house import House
from ..walls.methods import GYPSUM_FINISH, MAKEUP
from ..walls.wall import ROUNDED_FT, Wall
from . import additions as adding
from .additions import Addition
from .basis import NEEDS_DESIGN, NO_VALUE, PASSES, Basis
from .check import CRIPPLE_STORY, Judged, JudgedLine, judge, judge_line
from .lines import CodeLine, code_lines
from .materials import has_gypsum
from .methods import is_continuous

STEP = {"us": 0.1, "si": LENGTH.to_us(0.02, "si")}  # in ft; lengths are tried in these
NEEDS_A_LINE = ("R602.10.1", "R602.10.1.3")
WIDEST_PORTAL_FT = 4.0


class Remedy(NamedTuple):
    text: str
    house: House | None = None  # with the change made; None where no change passes


class Trial(NamedTuple):
    """A line in a house that may have been changed."""

    basis: Basis
    line: CodeLine
    steps: tuple[str, ...] = ()

    def after(self, house: House, *steps: str) -> "Trial":
        plan = plan_of(house, len(self.basis.plan.stories))
        line = max(code_lines(plan, plan.story(self.line.story.number)), key=lambda line: _likeness(line, self.line))
        return Trial(replace(self.basis, plan=plan), line, (*self.steps, *steps))

    def passes(self, additions: Sequence[Addition] = ()) -> bool:
        return judge_line(self.basis, adding.sketched(self.line, additions)).passes

    @property
    def walls(self) -> list[Wall]:
        return list({s.typed.name: s.typed for wall in self.line.walls for s in wall.stretches}.values())


Change = Callable[[Trial], Trial | None]


def _likeness(a: CodeLine, b: CodeLine) -> float:
    """A line's name can change with its walls' make, but not its place."""
    return -math.dist(a.point_at(sum(a.span) / 2), b.point_at(sum(b.span) / 2)) - 1e3 * (a.axis != b.axis)


def _named(names: Sequence[str]) -> str:
    return f"wall{'s' * (len(names) > 1)} " + " and ".join(f"'{name}'" for name in names)


def _least(basis: Basis, most: float, passes: Callable[[float], bool]) -> float:
    """By halving, in whole steps. `most` is known to pass."""
    step = STEP[basis.units]
    low, high = 0, math.ceil(most / step - 1e-6)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if passes(middle * step) else (middle, high)
    return min(most, high * step)


def _shortfall(each: JudgedLine) -> float:
    return max(0.0, *((length.requirement.length or 0.0) - length.provided for length in each.lengths))


def _needed(trial: Trial, additions: Sequence[Addition]) -> list[Addition]:
    kept = list(additions)
    for each in additions:
        if trial.passes(rest := [other for other in kept if other is not each]):
            kept = rest
    return kept


def _trimmed(trial: Trial, additions: Sequence[Addition], first: int) -> list[Addition]:
    """Of additions that pass, each is cut back from both ends, and a long one is opened in its middle."""
    done, waiting = list[Addition](), list(additions)
    while waiting:
        each = waiting.pop()
        rest = [*done, *waiting]
        for end in (first, 1 - first):
            length = _least(trial.basis, each.length, lambda ft: trial.passes([*rest, each.cut_to(ft, end)]))  # noqa: B023
            each = each.cut_to(length, end)
        least = adding.least_panel_at(trial.basis, trial.line, each)
        if each.length > 2 * least + 1 and trial.passes([*rest, each.cut_to(least, 0), each.cut_to(least, 1)]):
            done += [each.cut_to(least, 0), each.cut_to(least, 1)]
        else:
            done.append(each)
    return done


def _total(additions: Sequence[Addition]) -> tuple[float, int]:
    return round(sum(each.length for each in additions), 3), len(additions)


def _placed(trial: Trial, additions: Sequence[Addition]) -> Trial:
    feet, least, steps = trial.basis.feet, trial.basis.least_feet, []
    for each in sorted(additions, key=lambda each: (each.typed.name, each.as_typed(trial.basis))):
        low, high = each.as_typed(trial.basis)
        what = f"add a {each.method + ' portal' if each.method else 'panel'} of"
        steps.append(
            f"{'lengthen a panel by' if each.lengthens else what} {least(each.length)} on wall '{each.typed.name}', "
            f"between {feet(low)} and {feet(high)} from its start"
        )
    return trial.after(adding.with_panels(trial.basis, additions), *steps)


def _more_panels(trial: Trial) -> Trial | None:
    room = sorted(adding.room_on(trial.line), key=lambda place: (place.lengthens, place.length))
    if not room or not trial.passes(room):
        return None
    short, found = _shortfall(judge_line(trial.basis, trial.line)), []
    for start in [*([place] for place in reversed(room)), None]:
        if start is None or trial.passes(start):
            found += [_trimmed(trial, start or _needed(trial, room), end) for end in (0, 1)]
            if _total(min(found, key=_total))[0] < short + STEP[trial.basis.units]:
                break
    return _placed(trial, min(found, key=_total))


def _longer_braced(trial: Trial) -> Trial | None:
    basis, line, story = trial.basis, trial.line, trial.line.story.number - 1
    if not (before := adding.braced_lengths(basis, line)):
        return None

    def longer(length: float) -> Trial:
        return trial.after(adding.with_length(basis, line, length)[0])

    most = sum(wall.length - before[wall.name][story] for wall in trial.walls if wall.name in before)
    if most <= 0 or not longer(most).passes():
        return None
    best = longer(_least(basis, most, lambda length: longer(length).passes()))
    steps = (
        f"lengthen `braced` on wall '{wall.name}' from {basis.feet(before[wall.name][story])} "
        f"to {basis.least_feet(now)}"
        for wall in best.walls
        if wall.name in before and (now := wall.braced_on(story + 1) or 0.0) > before[wall.name][story]
    )
    return best._replace(steps=(*trial.steps, *steps))


def _portals(trial: Trial) -> Trial | None:
    """On the narrow piers beside openings, and no more of them than it takes."""
    piers = [
        pier._replace(method="CS-PF" if is_continuous(pier.typed.method) else "PFH")
        for pier in adding.unlisted(trial.line)
        if pier.length < WIDEST_PORTAL_FT
        and (is_continuous(pier.typed.method) or (pier.typed.method and pier.typed.panels is not None))
        and any(abs(a - b) <= ROUNDED_FT for opening in pier.wall.openings for a in opening.span for b in pier.span)
    ]

    def provided(additions: Sequence[Addition]) -> float:
        return judge_line(trial.basis, adding.sketched(trial.line, additions)).lengths[0].provided

    now = provided([])
    useful = sorted((pier for pier in piers if provided([pier]) > now), key=lambda pier: pier.length)
    if not useful:
        return None
    return _placed(trial, (trial.passes(useful) and _needed(trial, useful)) or useful)


def _setting(words: str, applies: Callable[[Wall], bool], keys: Callable[[Wall], dict[str, Any]]) -> Change:
    def change(trial: Trial) -> Trial | None:
        if not (changes := {wall.name: keys(wall) for wall in trial.walls if applies(wall)}):
            return None
        return trial.after(adding.with_keys(trial.basis.house, changes), words.format(_named(list(changes))))

    return change


def _gypsum(trial: Trial) -> Trial | None:
    return _setting(
        "line {} with gypsum board",
        lambda wall: not has_gypsum(trial.basis, wall) and wall.method not in ("GB", "LIB"),
        lambda wall: {"finish": (*wall.finishes, GYPSUM_FINISH)},
    )(trial)


_hold_downs = _setting(
    "fit hold-downs to the panels of {} (hold_downs = true)",
    lambda wall: wall.as_built and not wall.hold_downs,
    lambda wall: {"hold_downs": True},
)
# In order of how little they disturb the house.
CHANGES: tuple[Change, ...] = (
    _setting("block the horizontal joints of {}", lambda wall: wall.blocked is False, lambda wall: {"blocked": True}),
    _hold_downs,
    _gypsum,
    _setting("board both faces of {}", lambda wall: wall.faces == 1, lambda wall: {"faces": 2}),
    _setting(
        "fasten the board of {} 4 in apart, at blocked edges (close_fasteners = true)",
        lambda wall: wall.method == "GB" and not wall.close_fasteners,
        lambda wall: {"close_fasteners": True},
    ),
    _setting(
        'sheathe {} continuously (method = "CS-WSP", with no `panels`)',
        lambda wall: wall.method in MAKEUP and not is_continuous(wall.method),
        lambda wall: dict.fromkeys(("panels", "faces", "close_fasteners", "sheathing")) | {"method": "CS-WSP"},
    ),
    _portals,
)
CRIPPLE_CHANGES: dict[str, dict[str, Any]] = {
    "line the cripple walls with gypsum board": {"gypsum": True},
    "nail the cripple walls' panel edges 4 in apart": {"close_nails": True},
    "brace the cripple walls by Method WSP": {"method": "WSP"},
    "sheathe the cripple walls continuously, by Method CS-WSP": {"method": "CS-WSP"},
}


def _trials(start: Trial, is_long_enough: bool) -> Iterator[Trial | None]:
    """One kind of change before two, and two before three."""
    yield _hold_downs(start) if is_long_enough else None
    made: dict[tuple[Change, ...], Trial | None] = {(): start}
    for count in range(3):
        for chosen in combinations(CHANGES, count):
            if trial := made.get(chosen):
                yield _more_panels(trial)
                yield _longer_braced(trial)
        for chosen in combinations(CHANGES, count + 1):
            made[chosen] = chosen[-1](before) if (before := made[chosen[:-1]]) else None
            yield made[chosen]


def _candidates(basis: Basis, each: JudgedLine) -> Iterator[Trial]:
    start = Trial(basis, each.line)
    if each.story == CRIPPLE_STORY and (cripple := basis.house.cripple_wall):
        for words, keys in CRIPPLE_CHANGES.items():
            yield start.after(basis.house.model_copy(update={"cripple_wall": cripple.model_copy(update=keys)}), words)
    else:
        trials = _trials(start, all(length.result == PASSES for length in each.lengths))
        yield from (trial for trial in trials if trial and trial.passes())


def _mends(before: Judged, each: JudgedLine, after: Judged) -> bool:
    """The line passes, and nothing fails that did not."""

    def passes_now(old: JudgedLine) -> bool:
        same_story = (new for new in after.lines if new.story == old.story)
        return max(same_story, key=lambda new: _likeness(new.line, old.line)).passes

    kept = (old for old in before.lines if old.passes or old is each)
    return set(after.faults) <= set(before.faults) and all(map(passes_now, kept))


def _beyond_the_tables(each: JudgedLine) -> str | None:
    for fault in filter(None, (length.requirement.refusal for length in each.lengths)):
        if fault.clause in NEEDS_A_LINE or "line spacing" in fault.problem:
            return f"Add a braced wall line parallel to it, or have it designed: {fault.problem}."
        if fault.result in (NEEDS_DESIGN, NO_VALUE):
            return f"It needs design: {fault.problem}."
    return None


def _unmended(basis: Basis, each: JudgedLine) -> str:
    said = ["No change that was tried makes it pass."]
    if short := _shortfall(each):
        missing = LENGTH.at_least(short, basis.units, 2)
        said.append(
            f"It lacks {missing:.2f} {LENGTH.unit(basis.units)} of bracing: narrow its openings, "
            "add a braced wall line parallel to it, or have it designed."
        )
    said += dict.fromkeys(f"For the {fault.rule} rule: {fault.remedy}" for fault in each.faults if fault.remedy)
    return " ".join(said if said[1:] else [*said, "It needs another method, or design."])


def remedy_for(judged: Judged, each: JudgedLine) -> Remedy:
    """Of one of the house's lines that does not pass."""
    if text := _beyond_the_tables(each):
        return Remedy(text)
    for trial in _candidates(judged.basis, each):
        if _mends(judged, each, judge(trial.basis)):
            text = "; and ".join(trial.steps)
            return Remedy(f"{text[0].upper()}{text[1:]}.", trial.basis.house)
    return Remedy(_unmended(judged.basis, each))


def remedies(judged: Judged) -> dict[tuple[int, str], str]:
    """By story and line."""
    return {(each.story, each.line.name): remedy_for(judged, each).text for each in judged.lines if not each.passes}
