import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import stats
from support import SHARED, cli, dly_year, needs_shared

import bracewise
from bracewise.stations.gather import gather
from bracewise.stations.locate import locate
from bracewise.stations.readers import read_station_file
from bracewise.stations.spec import ClimateSpec

SPEEDS = [61.5, 55, 70.2, 58, 66, 52.1, 59, 63, 57, 75, 60, 54]
CLEAN = "year,gust_mph\n" + "".join(f"{2000 + i},{speed}\n" for i, speed in enumerate(SPEEDS))


def fit_text(text, name="site.csv", encoding="utf-8", **options):
    Path(name).write_bytes(text.encode(encoding))
    return bracewise.fit(name, db=None, **options)


def test_dly_maxima_leave_out_flags_and_short_years_with_reasons():
    def daily(peak, until=12, since=1):
        return lambda month, day: (peak if (month, day) == (3, 3) else 100) if since <= month <= until else None

    text = "".join(dly_year(2000 + i, daily(round(speed * 4.4704))) for i, speed in enumerate(SPEEDS))
    text += dly_year(2012, daily(500), flags={(3, 3): "X"}) + dly_year(2013, daily(300, until=10))
    text += dly_year(2014, daily(280, until=6), "WSFG") + dly_year(2014, daily(0, since=7))
    text += dly_year(2014, daily(999), "TMAX")
    maxima = fit_text(text, "site.dly").annual_maxima.set_index("year")
    assert maxima.gust_mph.loc[:2011].tolist() == pytest.approx(np.multiply(SPEEDS, 1.52 / 1.49), abs=0.12)
    assert maxima.gust_mph[2012] == pytest.approx(22.82, abs=0.01) and "flag" in maxima.reason[2012]
    assert not maxima.used[2013] and "304 of 365 days" in maxima.reason[2013]
    assert maxima.used[2014] and maxima.gust_mph[2014] == pytest.approx(62.63, abs=0.01)
    with pytest.raises(bracewise.InputError, match="line 204: cut short"):
        fit_text(text[:-60], "site.dly")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "\ufeff" + CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", ";").replace(".", ","),
        "year;gust_mph;note\n"
        + "".join(f"{2000 + i};{v:.1f};stormy day\n".replace(".", ",") for i, v in enumerate(SPEEDS)),
        CLEAN.replace(",", "\t").upper(),
        "Peak gusts by year,,\nExported,2024-01-01\n\n" + CLEAN.replace("\n2003", "\n,\n2003"),
        CLEAN.replace("gust_mph\n", "Gust\n,mph\n"),
        CLEAN.replace("gust_mph", "Peak Gust (MPH)"),
    ],
)
def test_annual_csv_as_people_save_it(text):
    assert fit_text(text).annual_maxima.gust_mph.tolist() == SPEEDS


@pytest.mark.parametrize(("unit", "mph"), [("m/s", 2.236936), ("km/h", 0.621371), ("knots", 1.150779)])
def test_units_come_from_the_header_or_the_option(unit, mph):
    text = "year,gust\n" + "".join(f"{2000 + i},{speed / mph}\n" for i, speed in enumerate(SPEEDS))
    for run in (fit_text(text.replace("gust", f"gust ({unit})")), fit_text(text, units=unit)):
        assert run.annual_maxima.gust_mph.tolist() == pytest.approx(SPEEDS, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("year,gust_mph\n", "no rows of data"),
        (CLEAN.replace("_mph", ""), "--units"),
        (CLEAN.replace("70.2", "about 70"), "line 4, column 'gust_mph': 'about 70' is not a number"),
        (CLEAN.replace("70.2", "70,2"), "line 4: has 3 cells"),
        (CLEAN.replace("2003", "2002"), "line 5.*twice"),
        ("".join(CLEAN.splitlines(True)[:6]), "too few years: 5"),
        ("year,gust_mph\n" + "".join(f"{2000 + i},60\n" for i in range(20)), "constant"),
    ],
)
def test_bad_station_file(text, message):
    with pytest.raises(bracewise.InputError, match=message):
        fit_text(text)


def read(text, name="file", **options):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_station_file(Path(name), ClimateSpec(stations=name, **options))[0]


ISD = (
    "0000722874931342007030501007+34028-118296FM-15+0056KCQT "
    "V0303405N0{wind}5028965MN0160935N5+01285-00115101455ADD{gust}REMOC109995"
)
OP = "722874 93134  20070305" + " " * 66 + " 20.0  {}    66.9"
# Each holds a missing gust, and one of 20 m/s on 5 March 2007.
FORMATS = {
    "Climate Data Online": 'STATION,DATE,WSFG,WSFG_ATTRIBUTES\nX,2007-03-05,200,",,W"\n'
    'X,2007-03-06,-9999,\nX,2007-03-07,900,",X,W"',
    "GSOD": "STATION,DATE,MXSPD,GUST\nX,2007-03-05, 20.0, 38.9\nX,2007-03-06, 10.0,999.9",
    "GSOD op": f"STN--- WBAN   YEARMODA\n{OP.format(' 38.9')}\n{OP.format('999.9')}",
    "GSODR": "STNID,YEARMODA,MXSPD,GUST\nX,2007-03-05,10,20\nX,2007-03-06,5,NA",
    "ISD": 'STATION,DATE,WND,OC1\nX,2007-03-05T14:04:00,"999,9,V,0105,1","0200,1"\n'
    'X,2007-03-06T01:00:00,"999,9,9,9999,9","0900,3"',
    "ISD raw": "\n".join(ISD.format(wind=100, gust=gust) for gust in ("OC102005", "", "OC109007")),
    "Iowa Environmental Mesonet": (
        "station,valid,sknt,gust,peak_wind_gust\nX,2007-03-05 00:24,20,30,38.9\nX,2007-03-06 00:24,5,M,M"
    ),
    "KNMI": (
        "BRON: KNMI\nFXX = gust\n\n# STN,YYYYMMDD,  FHX,  FXX\n\n  348,20070305,  100,  200\n  348,20070306,     ,     "
    ),
    "DWD": "STATIONS_ID;MESS_DATUM;  FX;  FM;eor\n 1346;20070305; 20.0; 9.7;eor\n 1346;20070306;-999;-999;eor",
    "Environment Canada": (
        "Climate ID,Date/Time,Spd of Max Gust (km/h)\nX,2007-03-05,72\nX,2007-03-06,<31\nX,2007-03-07,"
    ),
    "table": "Site;Date;Wind direction;Max gust [m/s]\nX;5 March 2007;270;20,0\nX;Mar 6, 2007;90;999,9",
}


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.replace("\n", "\r\n").encode())])
def test_every_format_gives_the_same_gust(name, pack):
    (record,) = read(pack(FORMATS[name]), units="0.1m/s" if name == "Climate Data Online" else None)
    gusts = record.readings.query("kind == 'gust' and flag == ''")
    peak = gusts.loc[gusts.speed_mph.idxmax()]
    assert name.startswith(record.format)
    assert (str(peak.date.date()), peak.speed_mph) == ("2007-03-05", pytest.approx(44.74, abs=0.03))


def test_formats_of_sustained_wind_and_their_conversion():
    (lite,) = read("2014 01 01 01   -11   -42 10243   210   100 -9999 -9999 -9999\n", "725755-24101-2014")
    assert (lite.wban, lite.readings.speed_mph.item()) == ("24101", pytest.approx(22.37, abs=0.01))
    rows = "".join(f" {speed}  {1950 + i}\n" for i, speed in enumerate(SPEEDS))
    run = fit_text(
        f"VARIABLE 1 = FASTEST MILE WIND SPEED (MPH)\nVARIABLE 2 = YEAR\nSPEED YEAR\n------\n{rows}", "A.DAT"
    )
    assert run.annual_maxima.gust_mph[10] == pytest.approx(60 * 1.52 / 1.25)  # a mile at 60 mph takes a minute
    assert "fastest mile" in run.conversions.conversion.item()


def test_height_exposure_and_averaging_by_hand():
    own = {"site": {"height": 20, "height_from": {"2006": 32.8084}}}
    factors = fit_text(CLEAN, averaging=3600, station=own).annual_maxima.gust_mph / SPEEDS
    assert factors.tolist() == pytest.approx([1.52 * (32.8084 / 20) ** (1 / 9.5)] * 6 + [1.52] * 6)
    # ASCE 7's Kz at 33 ft is 0.72 in exposure B and 1.00 in C.
    assert fit_text(CLEAN, exposure="B").annual_maxima.gust_mph[0] / SPEEDS[0] == pytest.approx(0.72**-0.5, rel=2e-3)


def daily_table():
    days = pd.date_range("2000-01-01", "2012-04-30")
    gusts = np.random.default_rng(1).gumbel(22, 5, len(days)).round(1)
    return pd.DataFrame({"Date": days, "Gust (mph)": gusts})


@pytest.mark.parametrize(
    "spelling", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%Y", "%B %d, %Y", "%Y%m%d", "xlsx"]
)
def test_daily_tables_in_any_date_spelling(spelling):
    table = daily_table()
    if spelling == "xlsx":
        table.to_excel("site", index=False, startrow=2, engine="openpyxl")
    else:
        table.to_csv("site", index=False, date_format=spelling)
    (record,) = read(Path("site").read_bytes())
    assert record.readings.date.tolist() == table.Date.tolist()
    assert record.readings.speed_mph.tolist() == table["Gust (mph)"].tolist()


@given(st.lists(st.floats(1, 900), min_size=3, max_size=20), st.sampled_from(";\t|"), st.booleans(), st.integers(0, 3))
@settings(suppress_health_check=list(HealthCheck))
def test_numbers_survive_any_separator_and_decimal_mark(speeds, separator, comma, titles):
    cells = [f"{speed:.2f}".replace(".", "," if comma else ".") for speed in speeds]
    text = (
        "A title\n" * titles
        + f"Year{separator}mph\n"
        + "".join(f"{1900 + i}{separator}{c}\n" for i, c in enumerate(cells))
    )
    assert read(text)[0].readings.speed_mph.tolist() == [round(speed, 2) for speed in speeds]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,gust_mph\n01/02/2020,50\n03/04/2021,55", "--date-order"),
        ("date,gust_mph\n13/02/2020,50\n03/14/2021,55", "Use one order"),
        ("date,gust_mph\n01/02/20,50\n03/04/21,55", "four-digit year"),
        ("date,gust_mph\n2021-02-30,50", "not a day of the calendar"),
        ("year,max gust mph,peak gust knots\n2020,50,44", "--column"),
        ("year;gust_mph\n2020;50,125\n2021;55", "--decimal"),
        (FORMATS["Climate Data Online"], "--units"),
        (FORMATS["DWD"][:-14], "cut short"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-20], "cut short"),
        ("STATION,DATE,MXSPD,GUST\nX,2007-03-05,999.9,999.9", "no wind speeds"),
        ("Some notes, by year, on wind\nIn 1995, we moved\nthe mast, and so\nit reads low.", "not a station format"),
    ],
)
def test_what_is_ambiguous_or_damaged_is_refused_with_its_cause(text, message):
    with pytest.raises(bracewise.InputError, match=message):
        read(text)


def test_quality_control_keeps_storms_drops_garbage_and_can_be_overruled():
    days = daily_table().set_axis(["DATE", "WSFG"], axis=1).assign(STATION="X").set_index("DATE")
    days["WSF1"] = (days.WSFG / 1.4).round(1)
    events = {
        "hurricane": (140, 105),
        "thunderstorm": (80, 28),
        "far above": (92, 21),
        "not above": (92, 92),
        "impossible": (230, 150),
        "no sustained": (150, None),
    }
    for year, speeds in enumerate(events.values(), 2001):
        days.loc[f"{year}-06-14", ["WSFG", "WSF1"]] = speeds
    for year, rows in days.groupby(days.index.year):  # a file for each year, to be joined
        rows.to_csv(f"{year}.csv")
    run = bracewise.fit(".", units="mph", db=None)
    maxima, reasons = run.annual_maxima.set_index("year"), run.exclusions.set_index("year").reason
    assert maxima.gust_mph[[2001, 2002]].tolist() == [140, 80] and maxima.gust_mph.loc[2003:].max() < 80
    assert all(word in reasons[year] for year, word in enumerate(list(events)[2:], 2003))
    assert not maxima.used[2012] and "121 of 366 days" in maxima.reason[2012]
    rulings = {"keep": ["X 2003-06-14", "X 2012"], "drop": ["X 2001-06-14", "X 2005"]}
    ruled = bracewise.fit(".", units="mph", db=None, **rulings).annual_maxima.set_index("year")
    assert ruled.gust_mph[2003] == 92 and ruled.gust_mph[2001] < 80 and ruled.used[2012] and not ruled.used[2005]
    assert "nothing to keep" in cli("fit", ".", "--units", "mph", "--keep", "X 2003-06-15").stderr
    assert "Check --units" in cli("fit", ".", "--units", "0.1m/s").stderr


@needs_shared
def test_every_real_file_is_read_or_refused_with_its_true_cause():
    refused, fastest = {}, {}
    for path in (path for path in (SHARED / "data/stations").rglob("*.*") if path.suffix != ".dly"):
        try:
            records, _ = read_station_file(
                path, ClimateSpec(stations="x", units="0.1m/s" if "seattle" in path.name else "mph")
            )
            fastest[path.name] = round(records[0].readings.speed_mph.max(), 1)
        except bracewise.InputError as error:
            refused[path.name] = type(error).__name__
    not_data = dict.fromkeys(
        ["ghcnd_readme.txt", "gsod_op_format.txt", "ghcnd_stations.csv", "ghcnd-stations.txt"], "Unrecognised"
    )
    assert refused == not_data | {"99495199999.csv": "NoWind"}
    # One year in two formats. GSOD has only the hourly reports, and ISD also the day's peak, of 17.43 m/s.
    assert (fastest["722874-93134-2007.op.gz"], fastest["722874-93134-2007.gz"]) == (34.4, 39.0)
    assert (fastest["iem_asos_jfk.csv"], fastest["dover_GSODR_reformatted_ms.csv"]) == (70.2, 62.2)


@needs_shared
def test_the_real_traps():
    ids = {"Atlantic City": "USW00013724", "Key West": "USW00012836", "El Paso": "USW00023044", "Erie": "USW00014860"}
    run = bracewise.fit([SHARED / f"data/stations/*/{station}.dly" for station in ids.values()], db=None)
    fits, maxima = (
        run.wind_fits.query("method == 'mle'").set_index("station"),
        run.annual_maxima.set_index(["station", "year"]),
    )
    assert 65 < fits.v50_mph[ids["Atlantic City"]] < 95
    assert (maxima.gust_mph[ids["Key West"]][[1965, 1966, 1998, 2017]] > 85).all() and maxima.gust_mph[
        ids["Key West"], 2025
    ] < 80
    assert {(ids["Erie"], "1993-06-14"), (ids["Key West"], "2025-01-01")} <= set(
        zip(run.exclusions.station, run.exclusions.date.dt.strftime("%F"), strict=True)
    )
    speeds = maxima.loc[ids["El Paso"]].query("used").gust_mph
    starts = [stats.genextreme.fit(speeds, c, loc=speeds.mean(), scale=speeds.std()) for c in (-0.3, 0.1, 0.3)]
    assert fits.nll[ids["El Paso"]] == pytest.approx(min(stats.genextreme.nnlf(p, speeds) for p in starts), abs=1e-3)
    assert run.stations.latitude_deg.notna().all()


def test_a_misspelt_station_in_a_daily_table_adds_no_year():
    table = daily_table().assign(Station="Erie")
    table.loc[500, "Station"] = "Eire"
    table.to_csv("site.csv", index=False)
    assert bracewise.fit("site.csv", db=None).wind_fits.query("drives").years.item() == 12


def table(header, cells):
    return f"year,{header}\n" + "".join(f"{2000 + i},{cells(i, speed)}\n" for i, speed in enumerate(SPEEDS))


def read_table(text, **options):
    Path("site.csv").write_text(text)
    return read_station_file(Path("site.csv"), ClimateSpec(stations="site.csv", **options))


@pytest.mark.parametrize(
    ("header", "units", "factor"),
    [
        ("Jackson MS (mph)", None, 1),
        ("Jackson MS", "mph", 1),
        ("Gust MS", None, 2.236936),
        ("GUST_MS", None, 2.236936),
        ("Gust (knots; from m/s)", "knots", 1.150779),
    ],
)
def test_the_unit_is_the_one_meant(header, units, factor):
    (record,), _ = read_table(CLEAN.replace("gust_mph", header), units=units)
    assert record.readings.speed_mph.tolist() == pytest.approx(np.multiply(SPEEDS, factor), rel=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("gust_mph", "Gust (knots; from m/s)"), "names m/s and knots"),
        (CLEAN.replace("gust_mph", "Gust (ft/s)"), "a unit that cannot be read"),
        (table("gust_mph,note", lambda i, speed: f'{speed},"'), "line 2: a quote"),
        (table("gust_mph,note", lambda i, speed: f"{speed}," + '"Sandy' * (i == 10)), "line 12: a quote"),
    ],
)
def test_a_doubtful_unit_or_a_stray_quote_is_refused(text, message):
    with pytest.raises(bracewise.InputError, match=message):
        read_table(text, units="mph")


def test_a_note_may_have_several_lines():
    (record,), _ = read_table(
        table("gust_mph,note", lambda i, speed: f'{speed},"a storm\nroofs, trees and 1,200 homes"')
    )
    assert record.readings.speed_mph.tolist() == SPEEDS


def test_a_station_column_that_is_not_read_is_named():
    names = ["Erie (mph)", "Boise ID (mph)", "St Cloud (mph)"]
    text = table(",".join([*names, "notes"]), lambda i, speed: f"{speed},{speed + 1},{speed + 2},")
    (warning,) = read_table(text)[1]
    assert "not read: Boise ID (mph), St Cloud (mph). " in warning
    records, warnings = read_table(text, column=names)
    assert [record.station for record in records] == ["Erie", "Boise ID", "St Cloud"] and not warnings


@pytest.mark.parametrize(("first", "rest", "place"), [(",", "42,280", (42, -80)), ("-999,-999", "0,0", (None, None))])
def test_columns_about_the_station_are_not_its_name(first, rest, place):
    header = "gust_mph,station height,station pressure,station_lat,station_lon,station"
    (record,), _ = read_table(
        table(header, lambda i, speed: f"{speed},{10 + i},{1000 + i},{rest if i else first},Erie")
    )
    assert (record.station, record.latitude, record.longitude) == ("Erie", *place)


@pytest.mark.parametrize(
    ("files", "stations"),
    [
        ({"St. Louis.csv": ("2000", 10), "St. Paul.csv": ("2000", 20)}, {"St. Louis": 41, "St. Paul": 51}),
        ({"a/wind.csv": ("2000", 10), "b/wind.csv": ("2000", 20)}, {"a/wind": 41, "b/wind": 51}),
        ({"a/wind.csv": ("2000", 10), "b/wind.csv": ("2000-02", 10)}, {"wind": 41}),
        ({"erie.2000.csv": ("2000", 10), "erie.2001.csv": ("2001", 20)}, {"erie": 51}),
    ],
)
def test_files_that_share_a_name_are_one_station_unless_they_disagree(files, stations):
    for name, (start, base) in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        days = pd.date_range(start, periods=90)
        Path(name).write_text("date,gust_mph\n" + "".join(f"{day:%Y-%m-%d},{base + day.day}\n" for day in days))
    records = gather(locate(files, Path()), ClimateSpec(stations=list(files)), warnings := [])
    assert {record.station: record.readings.speed_mph.max() for record in records} == stations
    assert len(warnings) == len(stations) - 1


def test_annual_tables_whose_names_start_alike_are_both_pooled():
    Path("St. Louis.csv").write_text(CLEAN)
    Path("St. Paul.csv").write_text(table("gust_mph", lambda i, speed: speed + 3))
    assert bracewise.fit(["St. Louis.csv", "St. Paul.csv"], db=None).stations.station.tolist() == [
        "St. Louis",
        "St. Paul",
    ]


def test_a_region_is_named_once():
    result = cli("fit", "site.csv", "--region", "east=A", "--region", "east=B")
    assert result.returncode == 2 and "'east' twice" in result.stderr
