"""A site's climate: the nearest stations, the code's map and hurricane coasts."""

from pathlib import Path

import numpy as np
import pytest
from support import cli, dly_year, study
from test_fetch import noaa  # noqa: F401

import bracewise
from bracewise.stations.coast import hurricane_coast, miles_between
from bracewise.stations.spec import ClimateSpec

# Degrees north of the site, each 69.1 miles, and years of record.
STATIONS = {"USW00000001": (0.1, 4), "USW00000002": (0.2, 16), "USW00000003": (0.5, 15), "USW00000004": (1.0, 15)}
STATIONS["USW00000005"] = (3.0, 15)
LISTING = "".join(f"{s} {40 + north:8.4f} {-100:9.4f}  118.9 NE FIELD {s[-1]}\n" for s, (north, _) in STATIONS.items())
GEV = {"location": 55, "scale": 6, "shape": 0}  # 55 + 6 ln 700 = 94.3 mph


def record(station):
    peaks = np.random.default_rng(int(station[-1])).gumbel(240, 25, STATIONS[station][1]).round().astype(int)
    return "".join(
        dly_year(2000 + i, lambda m, d, peak=peak: peak if m == d == 3 else 100, station=station)
        for i, peak in enumerate(peaks)
    )


@pytest.fixture
def folder():
    Path("wind").mkdir()
    Path("wind/ghcnd-stations.txt").write_text(LISTING)
    for station in STATIONS:
        Path(f"wind/{station}.dly").write_text(record(station))
    return "wind"


def test_near_in_a_folder_shows_which_and_why(folder):
    Path("wind/mine.csv").write_text("year,gust_mph\n2000,50\n2001,60\n")
    options = ["--near", "40,-100", "--near-count", "2", "--resamples", "100", "--mapped-speed", "115"]
    result = cli("fit", folder, *options, "--shape-prior", "0.05,0.1", "--report", "fit.html")
    assert "under the code map's 115.0 mph" in result.stderr and "hurricane coast" not in result.stderr
    for text in (result.stdout, Path("fit.html").read_text()):
        assert "only 4 usable years" in text and "115.0 mph on the code" in text
    rows = bracewise.sql("select * from station_choice order by distance_miles")
    assert rows.chosen.tolist() == [False, True, True, False, False, False]
    assert rows.distance_miles[:5].tolist() == pytest.approx([69.09 * n for n, _ in STATIONS.values()], rel=1e-3)
    assert all(word in why for word, why in zip(["enough", "too far", "no latitude"], rows.reason[3:], strict=True))
    assert bracewise.sql("select years from wind_fits where drives").years.item() == 31
    assert len(bracewise.sql("select * from wind_fit_samples")) == 100


def test_near_alone_asks_noaa_for_no_more_than_it_needs(noaa):  # noqa: F811
    lines = [
        f"{s} {40 + north:8.4f} {-100:9.4f} {element} 2000 {1999 + years}\n"
        for s, (north, years) in STATIONS.items()
        for element in ("TMAX", "WSF5")
    ]
    lines.append("USC00000009  40.0000 -100.0000 PRCP 1900 2020\n")
    noaa.files = {f"/all/{station}.dly": record(station).encode() for station in list(STATIONS)[:3]}
    noaa.files |= {"/ghcnd-inventory.txt": "".join(lines).encode(), "/ghcnd-stations.txt": LISTING.encode()}
    run = bracewise.fit(near=(40, -100), resamples=100, db=None)
    assert run.stations.name.tolist() == ["FIELD 2", "FIELD 3"] and "found 2 of the 5" in " ".join(run.warnings)
    reasons = run.station_choice.reason
    assert "only 4 years" in reasons[0] and "no file" in reasons[3] and reasons[4] == "too far"
    assert [path[-5] for path in noaa.asked if path.endswith(".dly")] == ["2", "3", "4"]
    assert "Nearest stations: USW00000002 FIELD 2 (14 miles, 16 years)" in run.summary()
    assert "not a design speed" in run.summary()
    assert "west negative" in cli("fit", "--near", "40,100").stderr
    assert noaa.asked.count("/ghcnd-inventory.txt") == 1


@pytest.mark.parametrize(
    ("climate", "message"),
    [
        ({"near": [40]}, "latitude, longitude"),
        ({"near": [-100, 40]}, "latitude within 90"),
        ({"near": [40, -100], "gev": GEV}, "give one of"),
        ({"stations": "x", "near_count": 2}, "needs `near"),
        ({"gev": GEV, "mapped_speed": 51}, "no map's"),
        ({"return_levels": {"700": 115}, "mapped_speed": 115}, "Remove `mapped_speed`"),
    ],
)
def test_bad_keys(climate, message):
    with pytest.raises(bracewise.InputError, match=message):
        bracewise.run({"name": "site", "climate": climate}, db=None)


def test_bad_flags():
    assert "--near LATITUDE,LONGITUDE" in cli("fit").stderr
    assert "such as 40.65,-75.45" in cli("fit", "--near", "Erie").stderr


@pytest.mark.parametrize(("mapped", "warned"), [(115, True), (90, False)])
def test_a_given_climate_beside_the_map(mapped, warned):
    run = bracewise.run(study(climate={"gev": GEV, "mapped_speed": mapped}), db=None)
    assert run.mapped_speeds.speed_mph.item() == pytest.approx(94.3, abs=0.01)
    assert any("Do not design" in warning for warning in run.warnings) == warned
    assert f"94.3 mph in this climate, and {mapped}.0 mph" in run.summary()
    assert ClimateSpec(gev=GEV, mapped_speed=mapped).map_speed == mapped


def test_hurricane_coasts():
    on = [(25.8, -80.3), (29.98, -95.36), (28.4, -81.3), (41.7, -71.4), (21.3, -157.9), (18.4, -66), (13.5, 144.8)]
    off = [(40.65, -75.45), (33.6, -84.4), (32.9, -97), (33.9, -118.4), (41.8, -87.8), (51.5, 0), (25.8, 80.3)]
    assert all(map(hurricane_coast, on)) and not any(map(hurricane_coast, off))
    assert miles_between((0, 179.5), 0, -179.5) == pytest.approx(69.09, abs=0.01)
    Path("site.csv").write_text("year,gust_mph\n" + "".join(f"{2000 + i},{50 + i * 7 % 23}\n" for i in range(12)))
    run = bracewise.fit("site.csv", station={"site": {"latitude": 25.8, "longitude": -80.3}}, resamples=100, db=None)
    assert "cannot stand for hurricanes" in " ".join(run.warnings)
