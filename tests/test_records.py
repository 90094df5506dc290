"""Ground motion files, and the far-field set."""

import numpy as np
import pytest
from support import SHARED, at2, needs_shared, shaking

from bracewise import InputError
from bracewise.reliability.published import published
from bracewise.reliability.seismic.archetype import CollapseSpec
from bracewise.reliability.seismic.record_files import read_records
from bracewise.reliability.seismic.records import far_field, load_records, normalisation, peak_velocity


def written(tmp_path, text, name="a.AT2"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


@pytest.mark.parametrize("sizes", ["{} 0.0100 NPTS, DT", "NPTS= {}, DT= .0100 SEC,"])
@pytest.mark.parametrize("seed", range(3))
def test_at2_round_trip(tmp_path, sizes, seed):
    values = shaking(seed)[: 500 + seed]
    (record,) = read_records(written(tmp_path, at2(values, sizes=sizes)))
    assert (record.dt, record.acceleration) == (0.01, pytest.approx(values, rel=1e-6))


def test_no_truncation_goes_unnoticed(tmp_path):
    text = at2(shaking(1)[100:122]).rstrip()
    for end in range(len(text)):
        with pytest.raises(InputError, match=r"a\.AT2"):
            read_records(written(tmp_path, text[:end]))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1000,", "999,", "gives 999 points, but it holds 1,000"),
        ("1000,", "1001,", "cut short"),
        ("ACCELERATION", "VELOCITY", "accelerations in units of g"),
        (".0100", "1.0", "time step is 1 s"),
    ],
)
def test_bad_headers(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_records(written(tmp_path, at2(shaking(1)).replace(old, new, 1)))


@pytest.mark.parametrize(
    ("header", "row", "factor", "unit"),
    [
        ("time (s),acc (g)\n", "{},{}", 1, None),
        ("Time [s];Accel [m/s²]\n", "{};{}", 9.80665, None),
        ("t\tax\ns\tcm/s^2\n", "{}\t{}", 980.665, "g"),
        ("time,acc (g),remarks\n", "{},{},checked", 1, None),
        ("# simulated\n", " {}  {}", 980.665, "cm/s2"),
    ],
)
def test_columns(tmp_path, header, row, factor, unit):
    values = shaking(2)
    text = header + "\n".join(row.format(round(i * 0.01, 2), value * factor) for i, value in enumerate(values))
    (record,) = read_records(written(tmp_path, text, "a.txt"), unit)
    assert (record.dt, record.acceleration) == (pytest.approx(0.01), pytest.approx(values))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,acc\n0,0.1\n0.01,0.2\n", "no unit"),
        ("time,acc (g)\n0,0.1\n0.01,0.2\n0.03,0.1\n", "even steps"),
        ("time,acc (g)\n0,0.1\n0.01,0.2\n0.02\n", "is missing"),
        ("time,acc (g)\n0,310\n0.01,0.2\n", "no earthquake"),
        ("time,acc (g)\n#REF!,-0.1\n0.01,0.2\n0.02,0.1\n", "line 2"),
        ("0.1\n0.2\n", "column of time"),
    ],
)
def test_bad_columns(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_records(written(tmp_path, text, "a.csv"))


def test_a_folder_is_paired_and_normalised_without_its_verticals(tmp_path):
    for seed, (station, component) in enumerate((s, c) for s in "ABC" for c in ("0", "90", "UP")):
        written(tmp_path, at2(shaking(seed) * (seed + 1) / 9, f"Quake, {station}, {component}"), f"{seed}.AT2")
    found = load_records(CollapseSpec(records=str(tmp_path)))
    means = [np.sqrt(peak_velocity(a) * peak_velocity(b)) for a, b in found.pairs]
    assert means == pytest.approx([means[0]] * 3)
    assert np.median(found.factors) == pytest.approx(1)
    assert sum("vertical" in warning for warning in found.warnings) == 3


def test_far_field_spectrum_is_table_a3():
    records, table = far_field(), published("p695_far_field_spectrum").query("period_s <= 2")
    mean = np.exp(np.log(records.spectra(table.period_s.to_numpy(copy=True))).mean(axis=0))
    assert len(records.records) == 44
    assert mean == pytest.approx(table.acceleration_g.to_numpy(), rel=0.03)


def test_our_normalisation_is_close_to_p695s():
    # PEER's own peak velocities, which P695 used, are taken over all orientations.
    ratios = np.array(normalisation(far_field(False).records)) / far_field().factors
    assert np.median(np.abs(ratios - 1)) < 0.1


@needs_shared
def test_real_files():
    records = [read_records(path)[0] for path in sorted((SHARED / "data/motions").iterdir())]
    assert [(len(r.acceleration), r.dt) for r in records] == [(4096, 0.01), (4096, 0.01), (2676, 0.02), (7807, 0.005)]


@pytest.mark.parametrize(
    ("name", "headings", "verticals"),
    [
        ("a.csv", "north (g),Vertical (g)", [False, True]),
        ("a.csv", "acc_x (g),acc_y (g),acc_z (g)", [False, False, True]),
        ("a.csv", "N-S (g),U-D (g)", [False, True]),
        ("a.csv", "HNE (g),HNN (g)", [False, False]),
        ("a.csv", "vertical acceleration (g)", [True]),
        ("a_UD.csv", "acc (g)", [True]),
        ("la_paz.csv", "acc (g)", [False]),
    ],
)
def test_a_vertical_column_is_known_by_its_heading_or_its_file(tmp_path, name, headings, verticals):
    rows = (f"{step / 100}" + f",{step / 10}" * len(verticals) for step in range(5))
    records = read_records(written(tmp_path, "\n".join([f"time,{headings}", *rows]), name))
    assert [record.vertical for record in records] == verticals
