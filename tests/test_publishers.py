"""The publishers' layouts, each on a few made-up rows."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import SHARED, dly_year, needs_shared

import bracewise
from bracewise.stations.readers import read_station_file
from bracewise.stations.spec import ClimateSpec

ID = "USW00099999"
RAW = "0000722874931342007030{}7+34028-118296FM-15+0056KCQT V0303405N00505028965MN0160935N5+01285-00115101455ADD{}"
GHCNH = (
    "STATION|DATE|wind_speed|wind_gust|wind_gust_Quality_Code|pres_wx_AU1|REM\n"
    f"{ID}|2007-03-05T10:00:00|9|20|5|+TSRA:02|\n{ID}|2007-03-06T10:00:00|9|50|o|RA:02|\n{ID}|2007-03-07T10:00:00|3||||"
)
LONG = (
    f"{ID},20070305,TMAX,300,,,W,\n{ID},20070305,WSF5,200,,,W,\n{ID},20070305,WT03,1,,,W,\n{ID},20070306,WSF5,500,,X,W,"
)
METEOSTAT = "date,tavg,tmax,prcp,wspd,wpgt\n2007-03-05,90,95,0,20,72\n2007-03-06,90,95,0,20,"
# The fastest good gust of each is 20 m/s, on 5 March 2007. The names start with the format's.
FILES = {
    "GHCNh": GHCNH,
    "GHCNh with commas": GHCNH.replace("|", ","),
    "GHCNh, first version": "Station_ID|Year|Month|Day|Hour|wind_gust|wind_gust_Quality_Code|remarks\n"
    f"{ID}|2007|03|05|10|15||AO2 PK WND 27039/0951\n{ID}|2007|03|06|10|50|3|",
    "GHCN-Daily by station": LONG,
    "GHCN-Daily with a header": "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n" + LONG,
    "GHCN-Daily wide": '"STATION","DATE","NAME","WSF5","WSF5_ATTRIBUTES","WT01","WT03"\n'
    f'"{ID}","2007-03-05","A, B","  200",",,W",,"    1"\n"{ID}","2007-03-06","A, B","  500",",X,W","    1",',
    "Local Climatological Data": "STATION,DATE,HourlyWindGustSpeed,DailyPeakWindSpeed,HourlyPresentWeatherType\n"
    "X,2007-03-05T10:00:00,15,,TS:7 |TS TS |\nX,2007-03-05T23:59:00,,20,\nX,2007-03-06T23:59:00,*,50s,",
    "ISD, the day's peak": 'STATION,DATE,WND,OC1,OE2,MW1\nX,2007-03-05T20:00:00,"270,1,N,0090,1","0150,1",,"95,1"\n'
    'X,2007-03-06T05:59:00,"999,9,9,9999,9",,"1,24,02000,270,9999,5",\n'
    'X,2007-03-07T05:59:00,"999,9,9,9999,9",,"1,24,99999,999,9999,9",',
    "ISD, a synoptic gust": 'STATION,DATE,WND,OD1\nX,2007-03-05T06:00:00,"270,1,N,0090,1","4,06,0200,1,999"\n'
    'X,2007-03-06T06:00:00,"270,1,N,0090,1","2,06,0300,1,999"',
    "ISD raw": "\n".join(
        RAW.format(*fields) for fields in (("52000", "AW1955OC101505"), ("60559", "OE11240200027099995"))
    ),
    "Iowa Environmental Mesonet": "station,valid,sped,gust_mph,peak_wind_gust_mph,wxcodes\n"
    "X,2007-03-05 10:00,20,30,44.74,-TSRA\nX,2007-03-06 10:00,5,M,M,M",
    "Iowa Environmental Mesonet, retyped": "Station,Valid,Sped,Gust Mph\nX,2007-03-05 10:00,20,44.74",
    "DWD hourly": "STATIONS_ID;MESS_DATUM;QN_8;FX_911;eor\n 3;2007030523;10; 20.0;eor\n 3;2007030600;10;-999;eor",
    "DWD 10-minute": "STATIONS_ID;MESS_DATUM;QN;FX_10;FNX_10;FMX_10;DX_10;eor\n3;200703052350;3;20.0;2;9;270;eor",
    "KNMI hourly": "# STN,YYYYMMDD,   HH,   DD,   FH,   FX\n\n  260,20070305,   24,  270,   90,  200",
    "NDBC": "#YY  MM DD hh mm WDIR WSPD GST\n#yr  mo dy hr mn degT m/s  m/s\n2007 03 05 10 50 270 9.0 20.0\n"
    "2007 03 06 10 50 999 99.0 99.0\n2007 03 07 10 50 MM MM MM",
    "MIDAS": "Conventions,G,BADC-CSV,1\n" + "comments,G,text\n" * 250 + "data\n"
    "ob_end_time,version_num,src_id,max_gust_speed\n2007-03-05 10:00:00,0,9,90\n2007-03-05 10:00:00,1,9,38.9\nend data",
    "Météo-France": "NUM_POSTE;AAAAMMJJ;FXI;QFXI;FXI3S;QFXI3S\n1;20070305;22;1;20;1\n1;20070306;50;2;;",
    "Météo-France, before 3-second gusts": "NUM_POSTE;AAAAMMJJHH;FXI;QFXI;FXI3S;QFXI3S\n1;2007030510;20;1;;",
    "Meteostat": METEOSTAT,
    "ERA5": "valid_time,latitude,longitude,u10,v10,i10fg,t2m\n2007-03-05 10:00:00,40,260,30,30,20,280",
    "Open-Meteo": "latitude,longitude,elevation\n40.0,-100.0,5\n\ntime,temperature_2m (°F),wind_gusts_10m (kn)\n"
    "2007-03-05T10:00,80,38.9",
    "Environment Canada API": "x,y,CLIMATE_IDENTIFIER,LOCAL_DATE,DIRECTION_MAX_GUST,SPEED_MAX_GUST\n"
    "-73,45,7,2007-03-06 00:00:00,0,0\n-73,45,7,2007-03-05 00:00:00,99,72",
}
UNITS = {"Local Climatological Data": "m/s", "Meteostat": "km/h"}


def read(text, name="file", **options):
    Path(name).write_text(text, encoding="utf-8")
    return read_station_file(Path(name), ClimateSpec(stations=name, **options))[0]


@pytest.mark.parametrize("name", FILES)
def test_every_layout_gives_the_same_gust(name):
    (record,) = read(FILES[name], units=UNITS.get(name))
    gusts = record.readings.query("kind == 'gust' and flag == ''")
    peak = gusts.loc[gusts.speed_mph.idxmax()]
    assert name.startswith(record.format)
    assert (str(peak.date.date()), peak.speed_mph) == ("2007-03-05", pytest.approx(44.74, abs=0.15))


THUNDERY = ["GHCNh", "GHCN-Daily by station", "GHCN-Daily wide", "Local Climatological Data", "ISD, the day's peak"]
GSOD = "STATION,DATE,MXSPD,GUST,FRSHTT\nX,2007-03-05,20,38.9,010010\nX,2007-03-06,10,999.9,110001"


@pytest.mark.parametrize("text", [*map(FILES.get, [*THUNDERY, "ISD raw", "Iowa Environmental Mesonet"]), GSOD])
def test_thunder_is_marked_on_its_day_alone(text):
    thunder = read(text, units="m/s")[0].thunder
    assert thunder["2007-03-05"] and not thunder["2007-03-06"] and thunder.sum() == 1


def test_only_years_with_weather_reports_can_be_free_of_thunder():
    winds = "".join(dly_year(year, lambda m, d: 100) for year in (2001, 2002, 2003))
    assert read(winds)[0].thunder is None
    marks = dly_year(2001, lambda m, d: 1 if d == m == 7 else None, "WT03")
    marks += dly_year(2002, lambda m, d: 1 if d == m == 1 else None, "WT01")
    thunder = read(winds + marks)[0].thunder
    assert thunder.groupby(thunder.index.year).agg(["size", "sum"]).T.to_dict("list") == {
        2001: [365, 1],
        2002: [365, 0],
    }


@pytest.mark.parametrize("calm", [("", ""), ("", "M"), ("<31", ""), ("0", ""), ("31", "<")])
def test_canadas_calm_days_count_and_its_gaps_do_not(calm):
    days = pd.date_range("2001-01-01", "2001-12-31")
    quiet = np.random.default_rng(1).random(len(days)) < 0.4
    quiet[[58, 120, 199, 203]] = False
    table = pd.DataFrame({"Climate ID": "X", "Date/Time": days, "Max Temp (°C)": "5", "gust": "50", "flag": ""})
    table.loc[quiet, ["gust", "flag"]] = calm
    table.loc[59:119, ["gust", "flag"]] = "", calm[1].strip("<")  # two months without an anemometer
    table.loc[200:202, ["Max Temp (°C)", "gust", "flag"]] = ""  # three days without anything
    names = {"gust": "Spd of Max Gust (km/h)", "flag": "Spd of Max Gust Flag"}
    (record,) = read(table.rename(columns=names).to_csv(index=False))
    assert set(days) - set(record.readings.date) == {*days[59:120], *days[200:203]}
    assert record.readings.query("kind == 'gust'").speed_mph.round(1).unique().tolist() == [31.1]


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("date,tavg,tmin\n2020-01-01,50,40\n2020-01-02,50,40", "tavg, tmin"),
        ("year,tmax\n2020,90\n2021,95", "tmax"),
        ("time,u10,v10\n2020-01-01,5,4\n2020-01-02,5,4", "u10, v10"),
        ("date,max_rh,max_dewpoint\n2020-01-01,50,40\n2020-01-02,50,40", "max_rh, max_dewpoint"),
        ("date,ab,cd\n2020-01-01,50,40\n2020-01-02,50,40", "ab, cd"),
        ("year,temperature,xx\n2020,50,40\n2021,50,40", "temperature, xx"),
        ("date,gust_10m,gust_50m\n2020-01-01,50,60\n2020-01-02,50,60", "gust_10m, gust_50m"),
        ("date,Hourly Gust,Daily Peak Wind\n2020-01-01,50,60\n2020-01-02,50,60", "Hourly Gust, Daily Peak Wind"),
        ("date,element,value\n2020-01-01,TMAX,90\n2020-01-01,WSF5,40", "TMAX, WSF5"),
        (FILES["MIDAS"].removesuffix("end data"), "cut short"),
        (LONG[:-8], "line 4: cut short"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_choices(text, choices):
    with pytest.raises(bracewise.InputError, match=choices):
        read(text, units="mph")


def test_a_column_can_be_chosen_and_units_are_never_guessed():
    assert read(FILES["Météo-France"], column="FXI")[0].readings.element.unique().tolist() == ["FXI"]
    (record,) = read("date,mean humidity,gust_mph\n2020-01-01,90,50\n2020-01-02,90,40")
    assert record.readings.speed_mph.tolist() == [50, 40]
    with pytest.raises(bracewise.InputError, match="--units"):
        read(METEOSTAT)


def test_stations_are_told_by_grid_point_file_name_and_visible_name():
    points = read(FILES["ERA5"] + "\n2007-03-05 10:00:00,41,260,1,1,5,280")
    assert [(record.latitude, record.longitude) for record in points] == [(40, -100), (41, -100)]
    (buoy,) = read("YY MM DD hh WD WSPD GST\n95 03 05 10 270 9.0 20.0", "44013h1995.txt")
    assert (buoy.station, buoy.readings.date[0].year) == ("44013", 1995)
    (farm,) = read("station,year,gust_mph\nHill\u00a0Farm,1990,60\nHill  Farm\u200b,1991,61\nHill Farm,1992,62")
    assert farm.station == "Hill Farm"


@given(st.permutations(range(7)), st.sampled_from("|,;\t"))
@settings(suppress_health_check=list(HealthCheck), max_examples=15, deadline=None)
def test_the_order_of_columns_does_not_matter(order, separator):
    text = "\n".join(separator.join(line.split("|")[i] for i in order) for line in GHCNH.splitlines())
    pd.testing.assert_frame_equal(read(text)[0].readings, read(GHCNH)[0].readings)


def expected_cases():
    path = SHARED / "cases/stations/expected.csv"
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


@needs_shared
@pytest.mark.parametrize("case", expected_cases(), ids=lambda case: case["file"])
def test_the_files_that_once_went_wrong(case):
    units = case["options"].removeprefix("--units ") or None
    run = bracewise.fit(SHARED / "cases/stations" / case["file"], units=units, resamples=100, db=None)
    used = run.annual_maxima.query("used")
    assert len(used) == int(case["years_used"]) and used.station.nunique() == 1
    if case["fastest_mph"]:
        assert used.measured_mph.max() == pytest.approx(float(case["fastest_mph"]), abs=0.06)


@needs_shared
def test_real_daily_peaks_and_calm_days():
    def real(name):
        return read_station_file(SHARED / "data/stations" / name, ClimateSpec(stations="x", units="mph"))[0][0].readings

    assert real("more/lcd_valdez_2007.csv.gz").speed_mph.max() == 82
    assert real("more/isd_ohare_2014.gz").speed_mph.max() == pytest.approx(51.0, abs=0.05)
    assert real("other/eccc_halifax_2020.csv").date.nunique() == 366
    montreal = bracewise.fit(SHARED / "data/stations/more/eccc_montreal_api.csv.gz", resamples=100, db=None)
    assert set(montreal.annual_maxima.query("used").year) >= set(range(2011, 2024))
