"""The two hysteresis fits, and the R of a wall that is unlike wood."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import SHARED, cli, needs_shared
from test_wall_tests import CYCLES, WOOD, definition, derived, rig

import bracewise
from bracewise.reliability.specimens.envelope import Envelope, mean_envelope
from bracewise.reliability.specimens.factors import unlike_wood
from bracewise.reliability.specimens.misfit import modelled
from bracewise.reliability.specimens.nailed_wall import curee_drifts
from bracewise.reliability.walls.hysteresis import Pinching4, Saws

WALLS = SHARED / "data/walls"
TIMBER = {"units": "si", "length": 1.82, "height": 2.73, "drift_column": "Def_Angle", "force_column": "CH_000"}
TIMBER |= {"drift_unit": "rad", "force_unit": "kgf"}
FAT = Pinching4(
    envelope=((0.3, 3000), (0.8, 5500), (1.8, 6500), (6.0, 325)),
    r_disp=0.1,
    r_force=0.6,
    u_force=-0.2,
    gamma_k=(0.8, 0, 0.5, 0, 0.9),
)


def hysteresis(run):
    keys = definition(run)
    return Saws(**keys["saws"]) if "saws" in keys else Pinching4(**keys["pinching4"])


def test_the_mean_envelope_by_hand():
    one, other = Envelope(np.array([0, 1, 4.0]), np.array([0, 10, 4.0])), Envelope(*np.array([[0, 2, 3], [0, 8, 4.0]]))
    assert np.array(mean_envelope([one, other])).tolist() == [[0, 1, 2, 3], [0, 7, 8, 5]]


def test_a_saws_wall_keeps_saws_unless_the_key_says_otherwise():
    file = rig(CYCLES)
    run, asked = derived(file), derived(file, hysteresis="pinching4")
    assert run.wall_fits.better[0] and run.wall_fits.used[0] and not run.wall_pinching4_fits.used[0]
    assert not [warning for warning in run.warnings if "SAWS" in warning]
    assert isinstance(hysteresis(asked), Pinching4)
    assert "SAWS is the better fit. The system uses Pinching4" in asked.summary()
    with pytest.raises(bracewise.InputError, match="needs a cyclic test"):
        derived(rig(), hysteresis="saws")


def test_a_pinching4_wall_is_recovered():
    drift = curee_drifts(1.8)
    run = derived(rig(drift, modelled(FAT, drift)))
    assert run.wall_pinching4_fits.better[0]
    assert np.array(hysteresis(run).envelope[2:]) == pytest.approx(np.array(FAT.envelope[2:]), rel=0.05)


def test_unlike_tests_cannot_both_be_met_and_each_miss_is_named():
    files = [rig(CYCLES, size * modelled(WOOD, CYCLES), name=f"{size}.csv") for size in (0.7, 1.3)]
    run = derived(*files)
    for model, fits in (("SAWS", run.wall_fits), ("Pinching4", run.wall_pinching4_fits)):
        miss = fits.set_index("test").peak_error["1.3.csv"]
        (warning,) = (text for text in run.warnings if f"{model} misses 1.3.csv" in text)
        assert miss < -0.2 and f"the peak by {miss:+.0%}" in warning and "the energy by -" in warning


def test_wood_takes_both_drift_and_ductility():
    assert unlike_wood(0.03, 11) is None
    assert "drift capacity" in unlike_wood(0.005, 11)
    assert "ductility" in unlike_wood(0.03, 3)


def test_a_brittle_wall_has_no_r_and_no_seismic_lengths():
    file = rig(CYCLES / 6, modelled(WOOD, CYCLES))
    done = cli("wall", file, "--length", 8, "--name", "brittle", "--report", "r.html")
    assert "has no R" in done.stderr and "its drift capacity is 0." in " ".join(done.stdout.split())
    assert "No R is given" in Path("r.html").read_text(encoding="utf-8")
    assert bracewise.sql("FROM wall_factors").empty
    assert "r" not in json.loads(bracewise.sql("FROM wall_systems").definition[0])
    tables = [{"kind": kind, "systems": "brittle"} for kind in ("wind", "seismic")]
    rows = bracewise.run({"include": "brittle-system.toml", "table": tables}, db=None).bracing_tables
    assert set(rows.dropna(subset="length_ft").kind) == {"wind"}
    assert rows[rows.kind == "seismic"].note.str.contains("seismic bracing").all()
    given = derived(file, r=1.5)
    assert definition(given)["test"]["ductility"] == pytest.approx(11.2 * 1.5 / 6.5, rel=1e-3)
    assert any("R = 1.5 is yours" in warning for warning in given.warnings)


@needs_shared
@pytest.mark.parametrize("name", ["No1b", "No3a", "No3b", "No5a", "No5b"])
def test_the_better_fit_follows_real_timber_walls(name):
    run = derived(WALLS / f"timber/{name}.dat", **TIMBER)
    fit, sides = hysteresis(run), [side.sort_values("drift_in") for _, side in run.wall_envelopes.groupby("direction")]
    push = np.linspace(0, min(side.drift_in.max() for side in sides), 2000)
    test = np.mean([np.interp(push, side.drift_in, side.force_lb) for side in sides], axis=0)
    ours, trace = modelled(fit, push), run.wall_traces.sort_values("step")
    drift = trace.drift_in.to_numpy(copy=True)
    assert np.trapezoid(modelled(fit, drift), drift) == pytest.approx(np.trapezoid(trace.force_lb, drift), rel=0.1)
    assert ours.max() == pytest.approx(test.max(), rel=0.1)
    assert test[ours.argmax()] >= 0.9 * test.max()
    assert ours[-1] / ours.max() == pytest.approx(test[-1] / test.max(), abs=0.1)
    assert run.wall_likeness.like_wood[0]
    if name == "No3a":
        assert 60 < 25.4 * run.wall_fits.du_in[0] < 105
        assert abs(run.wall_fits.softening_error[0]) < 0.1 and test[-1] < 0.55 * test.max()


@needs_shared
def test_real_walls_that_are_refused_or_get_no_r():
    with pytest.raises(bracewise.InputError, match="stopped before its peak"):
        derived(WALLS / "timber/No1a.dat", **TIMBER)
    stone = {"units": "si", "length": 1.25, "height": 2.5, "drift_column": "top_displacement"}
    run = derived(WALLS / "stone/FD_CS01_Magenes2010.csv.gz", **stone)
    assert "r" not in definition(run)
    assert "drift capacity" in run.wall_likeness.reason[0]
