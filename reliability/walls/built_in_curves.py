"""Load-drift curves for the built-in systems that come with only a strength: the APA panels and most strawbale."""

from collections.abc import Iterable, Mapping
from typing import Any

from .allowables import adjusted_strength
from .layers import built_in_layers
from .system import RackingTest

SCATTER = 0.15
# Ash's walls, as (in, share of the peak), from the text and Table 6 of Jalali and others (2013).
ASH_WALLS = {
    "B": ((0.101, 0.4), (0.96, 1.0), (2.185, 0.8)),
    "C": ((0.209, 0.4), (0.96, 6.0 / 6.1), (1.44, 1.0), (2.415, 0.8)),
    "E": ((0.376, 0.4), (1.92, 1.0), (2.385, 0.8)),
}
# The wall whose shape each takes. Types A2 and E2 have the backbones of their hysteresis.
STRAWBALE_SHAPES = {"a1": "B", "a3": "C", **dict.fromkeys(("b", "c1", "c2", "d1", "d2", "e1"), "E")}
TESTED_STRAWBALE = "a3"
# The layer that is each panel, by the panel's name.
TESTED_PANELS = {
    **{f"apa-sheathing-7/16-8d-{s}in": f"osb-7/16-8d-{s}in" for s in (6, 4, 3, 2)},
    **{f"apa-sheathing-{b}-{s}in": f"osb-{b}-{s}in" for b in ("3/8-6d", "19/32-10d") for s in (6, 2)},
    "apa-structural-i-3/8-8d-2in": "osb-3/8-8d-2in",
}
MODELLED_PANELS = {f"apa-sheathing-15/32-{n}": f"wsp-15/32-{n}" for n in ("8d-4in", "10d-4in", "10d-2in")}

Entry = dict[str, Any]


def _with_curve(entry: Entry, points: Iterable[tuple[float, float]], scale: float, basis: str, assumed: bool) -> Entry:
    return entry | {
        "curve": [(round(drift, 4), round(scale * force, 4)) for drift, force in points],
        "curve_assumed": assumed,
        "scatter": SCATTER,
        "drift_scatter": SCATTER,
        "source": f"{entry['source']} Curve{' (assumed)' * assumed}: {basis}. The scatter is our choice.",
    }


def strawbale_curves(entries: Mapping[str, Entry]) -> dict[str, Entry]:
    found = {}
    for kind, wall in STRAWBALE_SHAPES.items():
        entry, shape = entries[name := f"strawbale-{kind}"], ASH_WALLS[wall]
        test, ((peak, _), (last, left)) = RackingTest(**entry["test"]), shape[-2:]
        spent = peak + (last - peak) / (1 - left), 0.0  # the fall goes on in a straight line
        basis = f"the shape of Ash's Wall {wall}, in Jalali and others (2013), at this type's adjusted strength"
        strength = adjusted_strength(test) / test.length
        found[name] = _with_curve(entry, [*shape, spent], strength, basis, kind != TESTED_STRAWBALE)
    return found


def apa_curves(entries: Mapping[str, Entry]) -> dict[str, Entry]:
    layers, found = built_in_layers(), {}
    ratio = min(layers[layer].peak[1] / entries[name]["seismic_allowable"] for name, layer in TESTED_PANELS.items())
    for name, entry in entries.items():
        if own := (TESTED_PANELS | MODELLED_PANELS).get(name):
            basis = f"that of the layer {own}, from {layers[own].source.removesuffix('.')}"
            found[name] = _with_curve(entry, layers[own].curve, 1.0, basis, name in MODELLED_PANELS)
        else:
            shape = f"osb-7/16-8d-{name.rpartition('-')[2]}"
            basis = f"the shape of {shape}, peaking at {ratio:.1f} times the seismic allowable, the least ratio tested"
            scale = ratio * entry["seismic_allowable"] / layers[shape].peak[1]
            found[name] = _with_curve(entry, layers[shape].curve, scale, basis, True)
    return found
