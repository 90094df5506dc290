"""What each choice that the SIP pilot study leaves open does to S_CT.

Needs the `p695` extra, and takes about a minute. docs/validation.md has the rows that matter most.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from bracewise.common.spec import read_toml
from bracewise.examples import EXAMPLES
from bracewise.kernels.dynamics import spectrum
from bracewise.reliability.published import published
from bracewise.reliability.seismic import ida
from bracewise.reliability.seismic.archetype import Archetype
from bracewise.reliability.seismic.design import design
from bracewise.reliability.seismic.model import build_model
from bracewise.reliability.seismic.records import SPECTRAL_DAMPING, far_field
from bracewise.reliability.walls.catalogue import built_in

STUDY = read_toml(EXAMPLES / "sip-pilot.toml")
LIMIT = STUDY["collapse"]["drift_limit"]
FLAT = 0.2  # of an IDA curve's first slope


def flattens_at(curve):
    """The last scale before the curve turns flat, or else its collapse."""
    scales, drifts = np.array(sorted(curve.points)).T
    flat = FLAT * np.diff(drifts) / drifts[0] > np.diff(scales) / scales[0]
    return scales[flat.argmax()] if flat.any() else curve.collapse


def variants(archetype):
    """S_CT in g, by what was changed."""
    plan, records = design(archetype, built_in()), far_field()
    anchor, own_period = records.intensity(plan.period), build_model(plan).periods[0]
    design_scale = archetype.hazard.maximum_considered(plan.period) / anchor

    @cache
    def curves(limit=LIMIT, piers=1, normalised=True, **changes):
        stronger = [each._replace(number=piers * each.number) for each in plan.piers]
        model = build_model(replace(plan, archetype=archetype.model_copy(update=changes), piers=stronger))
        return [ida.trace(model, motion, design_scale, limit) for motion in ida.motions(far_field(normalised), 1)]

    def scales(**changes):
        return np.array([curve.collapse for curve in curves(**changes)])

    def own(period, damping=SPECTRAL_DAMPING):
        return np.array([spectrum(r.acceleration, r.dt, np.array([period]), damping)[0] for r in records.records])

    def by_pair(values):
        return values.reshape(-1, 2)

    recorded = far_field(normalised=False).intensity(plan.period)
    intensities = {
        "ours": anchor * scales(),
        "damping 5%": anchor * scales(damping=0.05),
        "damping 10%": anchor * scales(damping=0.1),
        "damping 20%": anchor * scales(damping=0.2),
        "records not normalised": recorded * scales(normalised=False),
        "each record scaled by its own Sa": own(plan.period) * scales(),
        "the same, with Sa taken at 1% damping": own(plan.period, 0.01) * scales(),
        "pairs: the first component to bring collapse": anchor * by_pair(scales()).min(axis=1),
        "pairs: the last": anchor * by_pair(scales()).max(axis=1),
        "the set's Sa at the model's own period": records.intensity(own_period) * scales(),
        "each record's Sa at the model's own period": own(own_period) * scales(),
        "the same at 1% damping": own(own_period, 0.01) * scales(),
        "twice the piers, or half the mass": anchor * scales(piers=2),
        "half as many piers again": anchor * scales(piers=1.5),
        "collapse where the IDA curve flattens": anchor * np.array([flattens_at(curve) for curve in curves()]),
        "collapse at 10% drift": anchor * scales(limit=0.1),
        "P-delta": anchor * scales(p_delta=True),
        "damping 5%, and each record's Sa at 1%": own(plan.period, 0.01) * scales(damping=0.05),
    }
    return {change: float(np.median(values)) for change, values in intensities.items()}


if __name__ == "__main__":
    printed = published("collapse_margins").set_index("archetype").s_ct_g
    found = {
        each["name"]: {"printed": printed[each["name"]]} | variants(Archetype(**each)) for each in STUDY["archetype"]
    }
    print(f"{'S_CT (g)':46}", *(f"{name:>7}" for name in found))
    for change in next(iter(found.values())):
        print(f"{change:46}", *(f"{column[change]:7.2f}" for column in found.values()))
