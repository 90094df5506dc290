"""The weather services' tables, each as a description of its columns. The first that matches a header is taken."""

from dataclasses import replace

import pandas as pd

from ..record import DAY_S, GUST, SUSTAINED
from . import canada, noaa
from .layout import Columns, Layout, Speed

FILE_STEM = r"[^.]*"
MODELLED = "gusts come from a weather model, which smooths out thunderstorms: its extremes run under a station's."


def _gusts(*columns: str, unit: str | None = None) -> tuple[Speed, ...]:
    return tuple(Speed(column, GUST, 3.0, unit) for column in columns)


def _means(seconds: float, *columns: str, unit: str | None = None) -> tuple[Speed, ...]:
    return tuple(Speed(column, SUSTAINED, seconds, unit) for column in columns)


def _without_superseded(rows: pd.DataFrame, dates: pd.Series, columns: Columns) -> pd.DataFrame:
    """MIDAS keeps, as version 0, the first form of a row that it has since corrected."""
    return rows[(columns["VERSION_NUM"].cells[rows.index] != "0").to_numpy()] if "VERSION_NUM" in columns else rows


_GSOD = (*_gusts("GUST"), *_means(noaa.REPORTED_WIND_S, "MXSPD"))
_LCD_CELL = r"(?P<speed>[-\d.,]*)(?P<code>s?)\*?$"
_METAR_PEAK = r"PK WND \d{3}(?P<speed>\d{2,3})/\d\d"

CLIMATE_DATA_ONLINE = Layout(
    "Climate Data Online",
    ("STATION",),
    ("DATE",),
    tuple(Speed(element, *measure) for element, measure in noaa.ELEMENTS.items()),
    None,
    marks=(*noaa.ELEMENTS, "AWND", "PRCP", "TMAX"),
    missing=(-9999, 9999),
    quality="{}_ATTRIBUTES",
    flag=noaa.attributes_flag,
    weather={noaa.GHCN_THUNDER: "^1", r"WT\d\d": "(?!)"},
    no_weather="|0|-?9999",
)
# The same columns as NOAA serves them whole, known by their whole numbers padded inside quotes.
GHCN_DAILY_WIDE = replace(CLIMATE_DATA_ONLINE, name="GHCN-Daily", unit="0.1m/s")

LAYOUTS = (
    Layout(
        "GSODR",  # the R package keeps GSOD's column names, but converts to m/s
        ("STNID",),
        ("YEARMODA",),
        _GSOD,
        "m/s",
        marks=("MXSPD",),
        missing=(999.9,),
        gusts_only_when_gusty=True,
        weather={"I_THUNDER": "1", r"I_\w+": "(?!)"},
        no_weather="|0|NA",
    ),
    Layout(
        "GSOD",
        ("STATION",),
        ("DATE",),
        _GSOD,
        "knots",
        marks=("FRSHTT", "MXSPD"),
        missing=(999.9,),
        gusts_only_when_gusty=True,
        weather={"FRSHTT": r"1\d$"},
        no_weather="0*",
    ),
    Layout(
        "ISD",
        ("STATION",),
        ("DATE",),
        (*noaa.ISD_GROUPS, noaa.ISD_WIND),
        "0.1m/s",
        missing=noaa.ISD_MISSING,
        gusts_only_when_gusty=True,
        flag=noaa.isd_flag,
        weather={name: f"^{code}" for name, code in noaa.ISD_WEATHER.items()},
    ),
    Layout(
        "GHCNh",
        ("STATION", "STATION_ID"),
        ("DATE", "YEAR+MONTH+DAY"),
        (
            *_gusts("WIND_GUST"),
            *_means(noaa.REPORTED_WIND_S, "WIND_SPEED"),
            *(Speed(key, GUST, 3.0, "knots", pattern=_METAR_PEAK, in_text=True) for key in ("REM", "REMARKS")),
        ),
        "m/s",
        marks=tuple(f"WIND_{a}_{b}_CODE" for a in ("GUST", "SPEED") for b in ("QUALITY", "MEASUREMENT", "SOURCE")),
        missing=(-9999, -999.9, 999.9, 9999),
        gusts_only_when_gusty=True,
        quality="{}_QUALITY_CODE",
        flag=noaa.ghcnh_flag,
        weather={
            r"PRES_WX_MW\d": rf"TS|\b{noaa.MANUAL_THUNDER}$",
            r"PRES_WX_AW\d": rf"TS|\b{noaa.AUTOMATIC_THUNDER}$",
            r"PRES_WX_AU\d": "TS",
        },
    ),
    Layout(
        "Local Climatological Data",
        ("STATION",),
        ("DATE",),
        tuple(
            replace(speed, pattern=_LCD_CELL)
            for speed in (
                *_gusts("DAILYPEAKWINDSPEED", "HOURLYWINDGUSTSPEED"),
                *_means(noaa.REPORTED_WIND_S, "DAILYSUSTAINEDWINDSPEED", "HOURLYWINDSPEED"),
            )
        ),
        None,
        missing=(-9999, 9999),
        gusts_only_when_gusty=True,
        flag=lambda code: "NOAA quality flag s: suspect" if code else "",
        weather={"DAILYWEATHER|HOURLYPRE?SENTWEATHERTYPE": "TS"},
    ),
    Layout(
        "Meteostat",
        ("STATION",),
        ("DATE", "TIME", "YEAR+MONTH+DAY"),
        (*_gusts("WPGT"), *_means(DAY_S, "WSPD")),
        None,
        marks=("WPGT",),
        anonymous=FILE_STEM,
        caution="gaps may be filled from a weather model, whose extremes run under a station's.",
    ),
    CLIMATE_DATA_ONLINE,
    Layout(
        "Iowa Environmental Mesonet",
        ("STATION",),
        ("VALID",),
        (
            *_gusts("GUST", "PEAK_WIND_GUST", "GUST_SKNT"),
            *_gusts("GUST_MPH", "PEAK_WIND_GUST_MPH", unit="mph"),
            *_means(noaa.REPORTED_WIND_S, "SKNT"),
            *_means(noaa.REPORTED_WIND_S, "SPED", unit="mph"),
        ),
        "knots",
        gusts_only_when_gusty=True,
        weather={"WXCODES": "TS"},
        no_weather="|M|null",
    ),
    Layout(
        "KNMI",
        ("STN",),
        ("YYYYMMDD",),
        (*_gusts("FXX", "FX"), *_means(3600, "FHX", "FH"), *_means(600, "FF")),
        "0.1m/s",
        marks=("FXX", "FHX", "TG", "FX", "FH", "FF", "HH"),
    ),
    Layout(
        "DWD",
        ("STATIONS_ID",),
        ("MESS_DATUM",),
        (*_gusts("FX", "FX_911", "FX_10"), *_means(DAY_S, "FM"), *_means(3600, "F"), *_means(600, "FMX_10", "FF_10")),
        "m/s",
        marks=("EOR", "FX", "FX_911", "FX_10"),
        missing=(-999,),
    ),
    Layout(
        "Environment Canada",
        ("CLIMATE_ID", "CLIMATE_IDENTIFIER"),
        ("DATE/TIME", "LOCAL_DATE"),
        tuple(Speed(key, GUST, 3.0, pattern="<?(?P<speed>.*)") for key in canada.GUSTS),
        "km/h",
        anonymous=FILE_STEM,
        gusts_only_when_gusty=True,
        also_reads=canada.READS,
        amend=canada.with_calm_days,
    ),
    Layout(
        "Environment Canada hourly",
        ("CLIMATE_ID", "CLIMATE_IDENTIFIER"),
        ("DATE/TIME", "LOCAL_DATE"),
        _means(120, "WIND_SPD", "WIND_SPEED"),
        "km/h",
    ),
    Layout(
        "Météo-France",
        ("NUM_POSTE", "POSTE"),
        ("AAAAMMJJ", "AAAAMMJJHH", "DATE"),
        # FXI is over half a second. One second is the shortest time on Durst's curve.
        (*_gusts("FXI3S"), Speed("FXI", GUST, 1.0, unless="FXI3S"), *_means(600, "FXY", "FF"), *_means(DAY_S, "FFM")),
        "m/s",
        quality="Q{}",
        flag=lambda code: "Météo-France quality code 2: doubtful" if code == "2" else "",
    ),
    Layout(
        "MIDAS",
        ("SRC_ID",),
        ("OB_END_TIME",),
        (*_gusts("MAX_GUST_SPEED"), *_means(3600, "MEAN_WIND_SPEED")),
        "knots",
        place_above=r"\nlocation,G,([-\d.]+),([-\d.]+)",
        also_reads="VERSION_NUM",
        amend=_without_superseded,
    ),
    Layout(
        "NDBC",
        (),
        ("YY+MM+DD", "YYYY+MM+DD"),
        (Speed("GST", GUST, 5.0), *_means(480, "WSPD")),
        "m/s",
        anonymous=r"\w{5}(?=h\d{4})|[^.]*",
        missing=(99, 999),
        blank="MM",
        caution="anemometers mostly stand over water, and a buoy's at 4 to 5 m. Give the `height` and `exposure`.",
    ),
    Layout(
        "ERA5",
        (),
        ("VALID_TIME", "TIME", "DATE"),
        _gusts("FG10", "I10FG", "10FG", "10M_WIND_GUST_SINCE_PREVIOUS_POST_PROCESSING", "INSTANTANEOUS_10M_WIND_GUST"),
        "m/s",
        anonymous=FILE_STEM,
        caution=MODELLED,
    ),
    Layout(
        "Open-Meteo",
        ("LOCATION_ID",),
        ("TIME", "DATE"),
        (
            *_gusts("WIND_GUSTS_10M_MAX", "WINDGUSTS_10M_MAX", "WIND_GUSTS_10M", "WINDGUSTS_10M"),
            *_means(3600, "WIND_SPEED_10M_MAX", "WINDSPEED_10M_MAX", "WIND_SPEED_10M", "WINDSPEED_10M"),
        ),
        None,
        marks=("WIND_GUSTS_10M_MAX", "WINDGUSTS_10M_MAX", "WIND_GUSTS_10M", "WINDGUSTS_10M", "WIND_SPEED_10M_MAX"),
        anonymous=FILE_STEM,
        place_above=r"^latitude,longitude,elevation.*\n([-\d.]+),([-\d.]+)",
        caution=MODELLED,
    ),
)
