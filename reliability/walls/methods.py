"""The IRC's bracing methods (Table R602.10.4), and what each is made of in a house as built."""

from typing import Literal, NamedTuple

import numpy as np

from ...common.units import IN_PER_FT

Method = Literal[
    "LIB", "DWB", "WSP", "BV-WSP", "SFB", "GB", "PBS", "PCP", "HPS", "ABW", "PFH", "PFG",
    "CS-WSP", "CS-G", "CS-PF", "CS-SFB",
]  # fmt: skip
PARTITION = "partition"
LEAST_SHEATHING, GYPSUM_BOARD, GYPSUM_FINISH = "osb-3/8-6d-6in", "gypsum-1/2-7in", "gypsum"


class Makeup(NamedTuple):
    layer: str = LEAST_SHEATHING
    faces: int = 1
    finish: tuple[str, ...] = (GYPSUM_FINISH,)
    continuous: bool = False  # whether every full-height piece is sheathed, or only the panels
    assumed: str | None = None  # the house's assumption that scales it, for want of tests


MAKEUP = {
    **dict.fromkeys(("CS-WSP", "CS-G", "CS-PF"), Makeup(continuous=True)),
    **dict.fromkeys(("WSP", "BV-WSP", "ABW", "PFH", "PFG"), Makeup()),
    **dict.fromkeys(("DWB", "SFB", "PBS", "HPS"), Makeup(assumed="other_boards")),
    "CS-SFB": Makeup(continuous=True, assumed="other_boards"),
    "PCP": Makeup("stucco"),
    "GB": Makeup(GYPSUM_BOARD, 2, ()),
    "LIB": Makeup(GYPSUM_BOARD, 2, (), assumed="let_in_bracing"),
}
# What a portal counts for, as a multiple of its length and a length in ft (Table R602.10.5).
PORTALS = {"CS-PF": (1.5, 0.0), "PFG": (1.5, 0.0), "PFH": (0.0, 4.0), "ABW": (0.0, 4.0)}
LEAST_PORTAL_IN = {"CS-PF": 16, "PFG": 24, "PFH": 16, "ABW": 28}  # on the lowest wall (the same table)
# The least panel in inches, by wall height in ft (the same table).
LEAST_PANEL = {10: 48, 11: 53, 12: 58}
LEAST_LET_IN = {8: 55, 9: 62, 10: 69}


def is_whole_portal(method: str, length: float) -> bool:
    return round(length * IN_PER_FT) >= LEAST_PORTAL_IN[method]


def least_panel(method: str | None, height: float) -> float:
    """In ft, for an intermittent method or a wall system. Past the table it grows with the height."""
    table = LEAST_LET_IN if method == "LIB" else LEAST_PANEL
    return float(np.interp(height, list(table), list(table.values()))) * max(1.0, height / max(table)) / IN_PER_FT
