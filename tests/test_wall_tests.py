"""From a rig's file or a nailing pattern to a wall system."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import EXAMPLES, SHARED, asce7_study, box_walls, cli, needs_shared

import bracewise
from bracewise.reliability.specimens.envelope import Envelope, properties
from bracewise.reliability.specimens.misfit import modelled
from bracewise.reliability.specimens.nailed_wall import NAILS, curee_drifts, nail_positions, racked
from bracewise.reliability.specimens.regression import exponential, regress
from bracewise.reliability.specimens.spec import Nailing
from bracewise.reliability.walls.catalogue import built_in
from bracewise.reliability.walls.hysteresis import Saws

WOOD = built_in()["wood-8d-4in"].saws
PUSH = np.linspace(0, 3.5, 400)
CYCLES = curee_drifts(1.8, 6)


def rig(drift=PUSH, force=None, header="displacement (in),force (lb)", row="{:.6f},{:.3f}", name="rig.csv"):
    force = modelled(WOOD, drift) if force is None else force
    Path(name).write_text("\n".join([header, *map(row.format, drift, force)]), encoding="utf-8")
    return name


def derived(*files, **options):
    return bracewise.wall(files, **{"length": 8, "db": None, **options})


def definition(run):
    return json.loads(run.wall_systems.definition[0])


def test_an_envelopes_properties_by_hand():
    found = properties(Envelope(np.array([0, 1, 3, 5.0]), np.array([0, 800, 1000, 600.0])))
    area = 400 + 1800 + 900
    assert (found["stiffness_pli"], found["ultimate_drift_in"]) == pytest.approx((800, 4))
    assert found["yield_lb"] * (4 - found["yield_drift_in"] / 2) == pytest.approx(area)
    assert (found["design_ductility"], found["structural_ductility"]) == pytest.approx((8, 4))


@pytest.mark.parametrize(
    ("header", "row", "x", "y"),
    [
        ("Rig 4\nOperator: none\nDisp [mm];Load [kN]", "{:.5f};{:.5f}", 25.4, 0.00444822),
        ("LVDT\tActuator force\nin\tkips", "{:.5f}\t{:.5f}", 1, 0.001),
        ("load_N,drift_%", "{1:.4f},{0:.6f}", 100 / 96, 4.44822),
        ("deflection (in),shear (plf)", "{:.5f},{:.4f}", -1, -1 / 8),
        ("drift (in);load (lb)", "−{:.5f};−{:.4f}", 1, 1),
        ("d (in),F (lbf)", "{:.5f},{:.4f}", 1, -1),
    ],
)
def test_files_as_rigs_save_them(header, row, x, y):
    (found,) = derived(rig(PUSH * x, modelled(WOOD, PUSH) * y, header, row)).wall_tests.itertuples()
    peak = WOOD.force(WOOD.du)
    assert found.peak_lb == pytest.approx(peak, rel=0.005)
    assert found.ultimate_drift_in == pytest.approx(WOOD.du + 0.2 * peak / (-WOOD.r2 * WOOD.k0), rel=0.01)


def test_a_workbook_with_an_offset_zero():
    pd.DataFrame({"Displacement (in)": PUSH + 1, "Force (lb)": modelled(WOOD, PUSH)}).to_excel("rig.xlsx", index=False)
    run = derived("rig.xlsx")
    assert run.wall_tests.peak_drift_in[0] == pytest.approx(WOOD.du, rel=0.02)
    assert "taken as zero" in run.warnings[0]


@pytest.mark.parametrize("drift", [PUSH, CYCLES], ids=["push", "cycles"])
def test_bad_tests_say_why(drift):
    force, short = modelled(WOOD, drift), int(np.argmax(drift > 1.0))
    spiked = np.where(np.arange(len(force)) == 3, 99999, force)
    for file, message in [
        (rig(force, drift, name="a.csv"), "swapped"),
        (rig(force / 1000, drift, "displacement (in),force (kip)", name="b.csv"), "swapped"),
        (rig(drift, force, "displacement (lb),force (in)", name="c.csv"), "swapped"),
        (rig(drift, force, "displacement,force", name="d.csv"), "no unit"),
        (rig(drift[:short], force[:short], name="e.csv"), "stopped before its peak"),
        (rig(drift, force, "a,b", name="f.csv"), "no columns of displacement and force"),
        (rig(drift, force, "disp (in),load (lb),load 2 (lb)", name="g.csv"), "Choose with --force-column"),
        (rig(drift, spiked, name="h.csv"), "line 5.*spike"),
    ]:
        with pytest.raises(bracewise.InputError, match=message):
            derived(file)


def assert_recovered(truth, file, **options):
    fitted = Saws(**definition(derived(file, **options))["saws"])
    ours, theirs = ((s.k0, s.force(s.du), s.du) for s in (fitted, truth))
    assert ours == pytest.approx(theirs, rel=0.05)


@pytest.mark.parametrize("seed", [1, 4, 5])
@pytest.mark.parametrize("name", ["strawbale-a2", "wood-8d-2in", "sip-pier"])
def test_the_fit_recovers_a_noisy_model(name, seed):
    truth, drift = built_in()[name].saws, curee_drifts(built_in()[name].saws.du * 1.2)
    force = modelled(truth, drift) + np.random.default_rng(seed).normal(size=len(drift)) * 0.01 * truth.f0
    assert_recovered(truth, rig(drift, force))


@needs_shared
@pytest.mark.parametrize("name", ["saws_wallB", "saws_wallE", "saws_woodlike"])
def test_the_fit_recovers_noisy_opensees_traces(name):
    folder, rng = SHARED / "reference/opensees/traces", np.random.default_rng(1)
    f0, fi, du, k0, *ratios = json.loads((folder / "parameters.json").read_text())[name]["opensees_args"]
    truth = Saws(**dict(zip(Saws.model_fields, (1000 * k0, 1000 * f0, 1000 * fi, du, *ratios), strict=True)))
    drift, force = pd.read_csv(folder / f"{name}_curee.csv").to_numpy().T
    noisy = drift + 0.003 * rng.normal(size=len(drift)), force + 0.02 * force.max() * rng.normal(size=len(drift))
    assert_recovered(truth, rig(*noisy, header="displacement,force"), drift_unit="in", force_unit="kip")


def test_the_regressions_covariance_is_that_of_repeated_samples():
    rng, drift = np.random.default_rng(1), np.tile([0.1, 0.25, 0.5, 1.0, 2.0], 10)
    fits = [regress(drift, exponential(drift, 1000, 40) + 60 * drift * rng.normal(size=50)) for _ in range(300)]
    found = np.array([(fit.b1, fit.b2) for fit in fits])
    assert found.mean(axis=0) == pytest.approx([1000, 40], rel=0.005)
    assert np.mean([fit.covariance for fit in fits], axis=0) == pytest.approx(np.cov(found.T), rel=0.2)
    with pytest.raises(bracewise.InputError, match="levels off"):
        regress(drift, 300 * drift)


def test_points_or_several_tests_give_the_scatter():
    drift = np.tile([0.1, 0.25, 0.5, 1.0, 2.0], 10)
    force = 8 * exponential(drift, 1000, 40) + 500 * drift * np.random.default_rng(1).normal(size=50)
    curve = definition(derived(points=rig(drift, force)))["exponential"]
    assert (curve["b1"], curve["b2"]) == pytest.approx((1000, 40), rel=0.05)
    assert curve["covariance"][0][0] > 0
    files = [rig(force=size * modelled(WOOD, PUSH), name=f"{size}.csv") for size in (0.9, 1.0, 1.1)]
    assert definition(derived(*files))["scatter"] == pytest.approx(0.1, rel=1e-3)


def test_a_nailed_panels_stiffness_has_a_closed_form():
    nailing = Nailing(nail="8d", spacing=6)
    xx, yy = (nail_positions(48, 96, nailing) ** 2).sum(axis=0)
    assert len(nail_positions(48, 96, nailing)) == 48 + 2 * 7
    stiffness = NAILS["8d"].k0 * xx * yy / (xx + yy) / 96**2
    assert racked(nailing, 8, 8, np.array([0, 1e-4]))[1] == pytest.approx(2 * stiffness * 1e-4, rel=1e-3)


@pytest.mark.parametrize("spacing", [6, 4, 3, 2])
def test_nailed_walls_reach_the_published_peaks(spacing):
    published = built_in()[f"wood-8d-{spacing}in"].saws
    peak = racked(Nailing(nail="8d", spacing=spacing), 8, 8, PUSH).max()
    assert peak == pytest.approx(published.force(published.du), rel=0.2)


def test_a_nailing_pattern_becomes_a_file_that_an_si_study_includes():
    done = cli("wall", "--length", 8, "--nail", "8d", "--spacing", 6, "--name", "osb", "--report", "r.html")
    assert "taken as 11.2" in done.stderr
    assert Path("r.html").read_text().count("<img") == 2
    Path("study.toml").write_text('units = "si"\ninclude = ["osb-system.toml"]\n')
    included = bracewise.systems("study.toml").set_index("system").definition["osb"]
    assert json.loads(included) == json.loads(bracewise.sql("FROM wall_systems").definition[0])
    study = asce7_study({"walls": box_walls(system="osb", braced=8)}, include="osb-system.toml")
    assert bracewise.run(study, db=None).wall_failure.probability.max() > 0
    assert "no file that `bracewise wall` wrote" in cli("wall", rig(), "--length", 8, "-o", "study.toml").stderr


def test_the_example_goes_from_a_test_file_to_tables_risk_and_collapse():
    assert (EXAMPLES / "simulated-wall-test.csv").read_text().startswith("SIMULATED")
    run = bracewise.run(EXAMPLES / "my-wall.toml", trials=5000)
    assert run.wall_fits.k0_pli[0] == pytest.approx(WOOD.k0, rel=0.02)
    assert set(run.bracing_tables.dropna(subset="length_ft").kind) == {"wind", "seismic"}
    assert 1e-4 < run.house_failure.probability.max() < 0.1
    assert 1 < run.collapse_margins.acmr[0] < 4
    assert bracewise.compare(run.run_id, bracewise.repeat().run_id).empty


def test_the_system_file_is_named_for_any_wall_and_checked_before_the_work():
    file = rig(header="displacement,force")
    assert (
        cli("wall", file, "--length", 8, "--drift-unit", "IN", "--force-unit", "Lb", "--name", "a-7/16").returncode == 0
    )
    assert "a-7/16" in set(bracewise.systems("a-7-16-system.toml").system)
    for output in (".", "nowhere/a.toml"):
        with pytest.raises(bracewise.InputError, match="no file in a folder that exists"):
            derived(file, output=output)
