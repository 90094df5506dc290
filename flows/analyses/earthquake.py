"""The `[earthquake]` section: each house as built is shaken, and its fragility meets the site's hazard."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ...common.errors import InputError
from ...common.frames import Frames
from ...reliability.earthquake import risk
from ...reliability.earthquake.hazard_files import read_hazard
from ...reliability.earthquake.model import Shaken, shaken_house
from ...reliability.plan.cautions import cautions
from ...reliability.plan.plan import plan_of
from ...reliability.seismic import ida
from ...reliability.walls.house import AS_DRAWN
from ...reliability.wind.cases import check_materials
from ..work import Gathered, Job, Work
from .collapse import records_of

LIFE_YEARS = 50
MOTIONS_IN_A_STEP = 4
CATEGORY_B_SDS_G = 0.33
NO_CATEGORY = "the code check took seismic category A or B, but this site shakes harder than those. Give it `sdc`."


class _Variant(NamedTuple):
    """The wind's cases of one house, built one way, share its shaking."""

    name: str
    house: Shaken
    cases: list[tuple[str, int]]  # ids and lives


def _variants(job: Job) -> Iterator[_Variant]:
    spec, layers = job.study.earthquake, job.study.all_layers
    assert spec
    for house in (house for house in job.study.house if house.as_built):
        check_materials(house, job.catalogue, layers)
        for stories, bracing in product(house.stories, house.bracing):
            name = f"{house.name}/{stories}-story/{AS_DRAWN if house.all_braced else bracing}"
            winds = [c for c in job.cases if (c.house.name, c.stories, c.bracing) == (house.name, stories, bracing)]
            cases = [(c.over(years).id, years) for c in winds for years in spec.years or [c.years]]
            cases = cases or [(f"{name}/plate" + f"/{n}y" * (n > 1), n) for n in spec.years or [LIFE_YEARS]]
            model = shaken_house(plan_of(house, stories), bracing, layers, job.catalogue, spec.damping, spec.p_delta)
            yield _Variant(name, model, list(dict.fromkeys(cases)))


def check(job: Job) -> None:
    """The models are not kept: they take milliseconds, and a wall that is yet to be derived has only its stand-in."""
    if not list(_variants(job)):
        raise InputError("[earthquake] shakes houses as built, and the study has none. Give the walls their `method`.")


def gather(job: Job) -> Gathered:
    spec = job.study.earthquake
    assert spec
    records, hazard = records_of(job, spec, 2), read_hazard(spec) if spec.hazard else None
    return Gathered([*records.files, *([Path(spec.hazard)] if spec.hazard else [])], (records, hazard))


def _respond(variant: _Variant, work: Work) -> risk.Response:
    spec = work.job.study.earthquake
    assert spec
    records, house = work.job.gathered["earthquake"][0], variant.house
    motions, scale = ida.motions(records, 2), risk.SEARCH_G / records.intensity(risk.code_period(house))
    steps: dict[str, Any] = {
        f"{variant.name} from motion {first + 1}": partial(
            risk.respond,
            house,
            motions[first : first + MOTIONS_IN_A_STEP],
            scale,
            spec.drift_limit,
            work.settings.threads,
        )
        for first in range(0, len(motions), MOTIONS_IN_A_STEP)
    }
    steps[f"{variant.name} pushover"] = partial(risk.pushed, house, spec.drift_limit)
    *parts, pushes = work.spread(f"Shaking {variant.name}", steps)
    return risk.Response([motion.name for motion in motions], [curve for part in parts for curve in part], pushes)


def run(work: Work) -> Iterator[Frames]:
    study, (records, hazard) = work.job.study, work.job.gathered["earthquake"]
    spec = study.earthquake
    assert spec
    work.warnings += [*records.warnings, *(hazard.warnings if hazard else ())]
    if hazard and not spec.site_class:
        work.warnings.append(
            f"the hazard curve is for {hazard.ground}. On softer ground shaking is harder: give `site_class`."
        )
    work.warnings += [
        f"house '{h.name}' is a bare frame, so [earthquake] leaves it out." for h in study.house if not h.as_built
    ]
    for variant in _variants(work.job):
        house, response = variant.house, _respond(variant, work)
        work.warnings += [line for line in cautions(house.plan, study.units) if line not in work.warnings]
        site = risk.site_of(spec, hazard, risk.code_period(house))
        if site.s_mt / 1.5 > CATEGORY_B_SDS_G and any(t.kind == "check" and not t.sdc for t in study.table):
            work.warnings += [NO_CATEGORY] * (NO_CATEGORY not in work.warnings)
        margin, keys = risk.margin_row(house, response, site, spec, records), {"model": variant.name}
        rows = pd.DataFrame({"case_id": case_id, **risk.risk_row(margin, years)} for case_id, years in variant.cases)
        frames = {"earthquake_risk": rows, "earthquake_margins": pd.DataFrame([margin])}
        frames = {view: frame.assign(house=house.plan.house.name) for view, frame in frames.items()}
        yield {
            view: frame.assign(**keys)
            for view, frame in (frames | risk.detail_frames(house, response, site, records)).items()
        }
