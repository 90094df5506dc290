"""Lateral forces, pushover, IDA and the P695 evaluation."""

import numpy as np
import pandas as pd
import pytest
from support import SHARED, archetype, asce7_study, at2, box_walls, cli, needs_shared, shaking

import bracewise
from bracewise.kernels.dynamics import STATE_SIZE
from bracewise.kernels.pinching4 import TURNS
from bracewise.reliability.seismic import ida, p695
from bracewise.reliability.seismic.archetype import BOUNDS, Archetype, Ratings
from bracewise.reliability.seismic.design import design
from bracewise.reliability.seismic.lateral_forces import SeismicSite, floor_shares
from bracewise.reliability.seismic.model import build_model
from bracewise.reliability.seismic.pushover import push
from bracewise.reliability.seismic.records import far_field
from bracewise.reliability.walls.catalogue import built_in
from bracewise.reliability.walls.house import House

G = 386.0886


def designed(houses=(), trial_r=None, **more):
    given = {key: value for key, value in archetype(**more).items() if value is not None}
    return design(Archetype(**given), built_in(), [House(**house) for house in houses], trial_r)


def plan(walls=None, **more):
    house = {"name": "box", "story_height": 8, "walls": walls or box_walls(system="strawbale-a2", braced=16)}
    return designed([house], stories=None, story_height=None, house="box", weights=[20000], **more)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "motions").mkdir()
    for seed in range(6):
        (tmp_path / f"motions/{seed}.AT2").write_text(at2(shaking(seed), f"Quake, {seed // 2}, {90 * (seed % 2)}"))
    return tmp_path / "motions"


def test_p695_tables():
    beta = p695.total_uncertainty(5, Ratings())
    assert beta == pytest.approx(0.725, abs=0.002)  # Table 7-2c
    assert [p695.acceptable_margin(0.725, p) for p in (0.1, 0.2)] == pytest.approx([2.53, 1.84], abs=0.005)
    factors = [
        p695.shape_factor(t, mu, BOUNDS[sdc]) for t, mu, sdc in ((0.3, 8, "Dmax"), (1.5, 9, "Dmax"), (0.5, 8, "Dmin"))
    ]
    assert factors == pytest.approx([1.33, 1.61, 1.14], abs=0.005)  # Tables 7-1a and b
    assert [p695.overstrength_factor(value) for value in (1.39, 2.0, 4.3)] == [1.5, 2.0, 3.0]


def test_lateral_forces_and_designed_piers():
    hazard = SeismicSite(ss=1.44, s1=0.58).hazard  # Kennedy (2013), Table 8
    assert (hazard.sds, hazard.sd1, hazard.category) == (pytest.approx(0.96), pytest.approx(0.58), "D")
    assert [SeismicSite(ss=ss, s1=0.04, site_class="B").hazard.category for ss in (0.2, 0.3, 0.6)] == ["A", "B", "C"]
    assert floor_shares([2, 1], 0.3) == pytest.approx([0.5, 0.5])
    assert floor_shares([1, 1], 2.5) == pytest.approx([0.2, 0.8])
    free = [{"weight": 41097, "system": "strawbale-a2"}]
    assert designed(stories=free).base_shear == pytest.approx(41097 / 3.5)
    assert [designed(stories=free, trial_r=r).piers[0].number for r in (3.5, 7)] == [8, 4]  # Jalali's B1 has 8
    assert designed(trial_r=2).piers[0].number == pytest.approx(14)


def test_modes_match_closed_forms():
    k, m = 8 * 9869, 41097 / G
    stack = build_model(designed(stories=archetype()["stories"] * 2))
    golden = (1 + 5**0.5) / 2
    assert stack.periods == pytest.approx(2 * np.pi * np.sqrt(m / k) * np.array([golden, 1 / golden]))
    assert stack.mass_shares.sum() == pytest.approx(1)
    assert build_model(designed(p_delta=True)).periods[0] == pytest.approx(2 * np.pi * np.sqrt(m / (k - 41097 / 96)))
    k, m = 2 * 9869, 20000 / G
    twist = 2 * k * (20**2 + 12**2) / (m * (40**2 + 24**2) / 12)
    assert build_model(plan()).periods == pytest.approx(2 * np.pi / np.sqrt([2 * k / m, 2 * k / m, twist]))


def test_pushover_matches_the_envelope():
    saws = built_in()["strawbale-a2"].saws
    curve, peak = push(build_model(designed()), 0, 0.25, 0.07, ""), saws.force(saws.du)
    ultimate = saws.du + 0.2 * peak / (-saws.r2 * saws.k0)
    assert curve.shear.max() == pytest.approx(8 * peak, rel=1e-3)
    assert curve.ductility == pytest.approx(ultimate / (8 * peak / 41097 * G * (0.25 / 2 / np.pi) ** 2), rel=2e-3)


def test_a_pushover_owes_nothing_to_what_memory_held_before():
    name = next(name for name, system in built_in().items() if system.pinching4)
    stack = designed(stories=[{"weight": 3e4, "system": name, "piers": 8}])
    model, strength = build_model(stack), 8 * max(force for _, force in stack.piers[0].hysteresis.backbone)
    for stale in (0.3, 0.9, np.nan):
        freed = [np.where(np.arange(STATE_SIZE) == TURNS, 0.0, stale) for _ in range(50)]  # NumPy reuses these blocks
        del freed
        curve = push(model, 0, 0.25, 0.07, "")
        assert curve.shear[1] == pytest.approx(8 * stack.piers[0].hysteresis.stiffness * curve.roof[1])
        assert curve.shear.max() == pytest.approx(strength, rel=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_any_stack_pushes_to_its_weakest_story(seed):
    rng, names = np.random.default_rng(seed), [name for name, system in built_in().items() if system.hysteresis]
    stories = [
        {"weight": rng.uniform(1e4, 5e4), "system": str(rng.choice(names[:6])), "piers": rng.uniform(3, 9)}
        for _ in range(rng.integers(1, 5))
    ]
    stack = designed(stories=stories)
    model = build_model(stack)
    inertia = model.structure.mass * np.abs(model.shapes[0])
    shares = np.cumsum(inertia[::-1])[::-1] / inertia.sum()
    strengths = [p.number * max(force for _, force in p.hysteresis.backbone) for p in stack.piers]
    assert push(model, 0, 0.25, 0.07, "").shear.max() == pytest.approx((strengths / shares).min(), rel=0.01)


def test_a_symmetric_plan_shaken_one_way_is_a_stack_and_an_eccentric_one_is_weaker():
    stack = build_model(designed(stories=[{"weight": 20000, "system": "strawbale-a2", "piers": 4}]))
    along_y = ida.Motion("", 0.01, np.c_[0 * shaking(1), shaking(1)])
    collapse = ida.trace(stack, ida.Motion("", 0.01, along_y.ground[:, ::-1].copy()), 2, 0.07).collapse
    assert ida.trace(build_model(plan()), along_y, 2, 0.07).collapse == pytest.approx(collapse, rel=0.01)
    walls = box_walls(system="strawbale-a2", braced=16)
    walls[0]["braced"], walls[1]["braced"] = 24, 2
    twisted = build_model(plan(walls))
    assert ida.trace(twisted, along_y, 2, 0.07).collapse < 0.95 * collapse
    assert push(twisted, 1, 0.25, 0.07, "").shear.max() < push(stack, 0, 0.25, 0.07, "").shear.max()


def test_search_finds_the_first_collapse():
    assert ida.search(lambda s: None if 1.5 < s < 1.9 or s > 3 else 0.01, 1).collapse == pytest.approx(1.5, abs=0.01)
    assert ida.search(lambda s: 0.01, 1).collapse == np.inf


def test_far_field_margin_and_halving_the_step():
    model, motions = build_model(designed()), ida.motions(far_field(), 1)
    whole, half = (np.median([ida.trace(model, m, 1.9, 0.07, cut).collapse for m in motions]) for cut in (1, 2))
    assert 0.779 * whole == pytest.approx(2.51, rel=0.05)  # OpenSees
    assert half == pytest.approx(whole, rel=0.02)


@needs_shared
def test_archetypes_match_opensees():
    ours = bracewise.run(SHARED / "studies/strawbale-collapse.toml", db=None).collapse_margins
    theirs = pd.read_csv(SHARED / "reference/opensees/archetypes.csv")
    for column in ("period_s", "overstrength", "ductility"):
        assert list(ours[column]) == pytest.approx(list(theirs[column]), rel=0.02)
    assert (abs(ours.s_ct_g / theirs.s_ct_g - 1) < [0.05, 0.05, 0.05, 0.08]).all()


def test_the_largest_r_passes_and_the_next_fails(folder):
    run = bracewise.run({"collapse": {"records": str(folder), "search_r": True}, "archetype": [archetype()]}, db=None)
    largest = float(run.collapse_groups.largest_r[0])
    for r, passes in ((largest, True), (largest + 0.25, False)):
        stories = [{"weight": 41097, "system": "strawbale-a2", "piers": 8 * 3.5 / r}]
        study = {"collapse": {"records": str(folder)}, "archetype": [archetype(r=r, stories=stories)]}
        assert bracewise.run(study, db=None).collapse_groups.passes[0] == passes


def test_one_house_serves_wind_and_collapse_and_is_recorded(folder, tmp_path):
    house = {
        "name": "plan",
        "site": {"ss": 1.5, "s1": 0.6},
        "r": 3.5,
        "house": "box",
        "weights": 20000,
        "p_delta": True,
    }
    walls = {"walls": box_walls(system="strawbale-a2", braced=16)}
    study, db = asce7_study(walls, collapse={"records": str(folder)}, archetype=[house]), tmp_path / "a.duckdb"
    run = bracewise.run(study, db=db)
    row = run.collapse_margins.iloc[0]
    assert row.cmr == pytest.approx(1.2 * run.collapse_intensities.s_t_g.median() / 1.5)
    assert len(run.wall_failure) == 8
    assert f"{row.acmr:.2f}" in cli("table", "collapse", "--db", db).stdout
    assert bracewise.table("collapse", study=study, db=None).frame.acmr[0] == row.acmr
    assert cli("report", run.run_id, "--db", db, "-o", tmp_path / "r.html").returncode == 0
    assert "chance of collapse at S_MT" in (tmp_path / "r.html").read_text()
    assert bracewise.repeat(run.run_id, db=db).collapse_margins.acmr[0] == row.acmr
    (folder / "0.AT2").write_text(at2(shaking(9), "Quake, 0, 0"))
    with pytest.raises(bracewise.InputError, match="0.AT2 has changed"):
        bracewise.repeat(run.run_id, db=db)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stories": [{"weight": 41097, "system": "wsp", "piers": 2}]}, "'wsp' has no hysteresis"),
        ({"stories": [{"weight": 41.1, "system": "strawbale-a2", "piers": 8}]}, "Check the units"),
        ({"stories": [{"weight": 41097, "system": "sip-pier"}]}, "no `seismic_allowable`"),
        ({"site": {"ss": 1, "s1": 0.4}}, "either `sdc`"),
        ({"house": "box"}, "either `stories`"),
    ],
)
def test_bad_archetypes(change, message):
    with pytest.raises(bracewise.InputError, match=message):
        bracewise.run({"archetype": [archetype(**change)]}, db=None)
