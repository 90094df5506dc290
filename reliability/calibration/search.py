"""The least length, in half feet, that meets a goal, and what a calibrated table says of it."""

import math
from collections.abc import Callable

STEP_FT = 0.5
LONGEST_FT = 1000.0
LENGTHENED = "some houses' lines are too short for this length, and were lengthened without adding load"
NONE_NEEDED = "the least that is tried already meets the goal"


def least_length(excess: Callable[[float], float], guess: float) -> float | None:
    """`excess` falls as the length grows, and is at most 0 where the goal is met. None if no length meets it.

    It is nearly straight against the length's logarithm, so secants need about four tries.
    """
    tried: dict[int, float] = {}
    failing, meeting, steps = 0, None, max(1, round(guess / STEP_FT))
    while meeting is None or meeting - failing > 1:
        tried[steps] = excess(steps * STEP_FT)
        failing, meeting = (failing, steps) if tried[steps] <= 0 else (steps, meeting)
        if failing * STEP_FT >= LONGEST_FT:
            return None
        (a, at_a), *others = sorted(tried.items(), key=lambda item: abs(item[1]))
        slope = (others[0][1] - at_a) / math.log(others[0][0] / a) if others else -2.0
        aim = a * math.exp(max(-1.5, min(1.5, -at_a / min(slope, -0.05))))
        if len(tried) > 6:  # the secants are creeping
            aim = (failing + meeting) / 2 if meeting else 2 * failing
        steps = max(failing + 1, min(math.ceil(aim), meeting - 1 if meeting else round(LONGEST_FT / STEP_FT)))
    return meeting * STEP_FT


def note_on(length: float, lengthened: bool) -> str | None:
    return LENGTHENED if lengthened else NONE_NEEDED if length == STEP_FT else None


def beside_print(length: float, printed: float, meets_goal: bool) -> dict[str, object]:
    word = "short" if not meets_goal else "generous" if printed >= length + STEP_FT else "enough"
    return {"printed_ft": printed, "printed_is": word}
