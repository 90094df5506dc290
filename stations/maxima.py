"""From one station's readings to its standardised annual maxima, with a record of all that was left out."""

import calendar
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ..common.errors import InputError
from ..common.sheets import words
from .doubts import doubts, judged
from .quality import DROPPED, OVERRULED, Ruling, screened
from .readers.names import GUST_WORDS
from .record import DAY_S, FASTEST_MILE, GUST, SUSTAINED, UNSTATED, NoWind, Record
from .spec import ClimateSpec, StationSpec
from .standardise import conversions

PLAUSIBLE_MEDIAN_MPH = (18.0, 170.0)  # of annual maxima; outside it the units are wrong


@dataclass(frozen=True)
class Station:
    record: Record
    measure: str  # GUST, or SUSTAINED where gusts had to be derived
    maxima: pd.DataFrame
    daily: pd.Series | None  # standardised gusts by date, in the years used
    exclusions: pd.DataFrame
    conversions: pd.DataFrame
    instrument_changes: tuple[int, ...]
    warnings: list[str]

    @property
    def name(self) -> str:
        return self.record.station

    @cached_property
    def used(self) -> pd.DataFrame:
        return self.maxima[self.maxima.used]

    @cached_property
    def measured_by_year(self) -> dict[int, float]:
        return dict(zip(self.used.year, self.used.measured_mph, strict=True))


def _with_averaging(record: Record, own: StationSpec, warnings: list[str]) -> tuple[pd.DataFrame, str]:
    """The readings with every averaging time known, and the kind to fit: gusts wherever there are any."""
    rows = record.readings.reset_index(drop=True)
    kind = GUST if (rows.kind == GUST).any() else SUSTAINED
    fitted, stated = rows.kind == kind, FASTEST_MILE if own.averaging == "fastest-mile" else own.averaging
    unstated = fitted & (rows.seconds == UNSTATED)
    if unstated.any() and stated is None:
        if kind == SUSTAINED:
            raise InputError(
                f"{record.paths[0]}: '{rows.element.iloc[0]}' is a mean speed. Give its seconds with --averaging."
            )
        if not set(words(rows.element.iloc[0])) & GUST_WORDS:
            warnings.append(
                f"{record.paths[0]} does not say that its speeds are gusts. They are taken as 3-second gusts; "
                "if not, give --averaging."
            )
    if stated is not None:
        rows["seconds"] = rows.seconds.mask(
            unstated | (fitted & (kind == SUSTAINED) & (record.format != "NIST")), stated
        )
    # A user's sustained wind beside a gust may be a daily mean, the laxest to check by.
    rows["seconds"] = rows.seconds.mask(rows.seconds == UNSTATED, rows.kind.map({GUST: 3.0, SUSTAINED: DAY_S}))
    if kind == SUSTAINED and (rows.seconds >= DAY_S).all():
        raise NoWind(f"{record.paths[0]}: holds only daily mean speeds, from which no gust follows.")
    return rows, kind


def _overruled(rows: pd.DataFrame, rulings: list[Ruling]) -> pd.DataFrame:
    rows = rows.assign(used=rows.reason == "")
    for ruling in (ruling for ruling in rulings if "-" in ruling.when):
        day = rows.date.dt.strftime("%Y-%m-%d") == ruling.when
        if not (changed := day & (rows.used != ruling.keeps)).any():
            raise InputError(
                f"station {ruling.station} has nothing to {'keep' if ruling.keeps else 'drop'} on "
                f"{ruling.when}. Check the date."
            )
        rows.loc[changed, "reason"] = OVERRULED + rows.reason[changed] if ruling.keeps else DROPPED
        rows.loc[changed, "used"] = ruling.keeps
    return rows


def _each_years_highest(rows: pd.DataFrame, among: pd.Series, column: str) -> dict[int, Any]:
    """Of equals, the first."""
    if not among.any():
        return {}
    highest = rows[column][among].groupby(rows.year.to_numpy()[among]).idxmax()
    return {
        row.year: row for row in rows.loc[highest, ["year", "date", "gust_mph", "speed_mph", "reason"]].itertuples()
    }


def _year_rows(
    years: list[int], rows: pd.DataFrame, observed: pd.Series, step: str, coverage: float, ruled: dict[int, bool]
) -> Iterator[dict[str, object]]:
    peaks, worsts = _each_years_highest(rows, rows.used, "gust_mph"), _each_years_highest(rows, ~rows.used, "speed_mph")
    left_out = Counter(rows.year[~rows.used])
    counts = (observed.dt.month if step == "month" else observed).groupby(observed.dt.year.to_numpy()).nunique()
    for year in years:
        whole = {"day": 365 + calendar.isleap(year), "month": 12, "year": 1}[step]
        seen, keeps, reasons = 1 if step == "year" else counts.get(year, 0), ruled.get(year), []
        if seen < coverage * whole:
            reasons.append(f"{OVERRULED * bool(keeps)}only {seen} of {whole} {step}s, under {coverage:.0%}")
        if keeps is False:
            reasons.append(DROPPED)
        if worst := worsts.get(year):
            reasons.append(f"{left_out[year]} value(s) left out, the largest {worst.speed_mph:.1f} mph: {worst.reason}")
        if (peak := peaks.get(year)) is None:
            yield {"year": year, "used": False, "reason": "; ".join(reasons) or "no gust was reported"}
            continue
        yield {
            "year": year,
            "gust_mph": peak.gust_mph,
            "measured_mph": peak.speed_mph,
            "date": peak.date if step == "day" else None,
            "used": seen >= coverage * whole if keeps is None else keeps,
            "reason": "; ".join(reasons) or None,
        }


def _instrument_changes(good: pd.DataFrame, own: StationSpec) -> tuple[int, ...]:
    """As given, or else the years in which the anemometer moved or NOAA's 5-second gust took over."""
    if own.instrument_changes:
        return own.instrument_changes
    years = good.date.dt.year[good.element == "WSF5"]
    took_over = {int(years.min())} if len(years) and (good.date.dt.year < years.min()).any() else set()
    return tuple(sorted(took_over | set(own.height_from)))


def _check_plausible(record: Record, rows: pd.DataFrame, used_years: pd.Series) -> None:
    low, high = PLAUSIBLE_MEDIAN_MPH
    raw = rows.speed_mph.where(rows.flag == "").groupby(rows.year).max().dropna()
    measured = raw[raw.index.isin(used_years)] if len(used_years) else raw[raw > high]
    if len(measured) >= 3 and not low <= measured.median() <= high:
        raise InputError(
            f"{record.paths[0]}: {record.station}'s typical annual maximum reads as {measured.median():.0f} "
            "mph, which is not plausible. Check --units."
        )


def _as_gusts(rows: pd.DataFrame, own: StationSpec, standardise: bool) -> pd.DataFrame:
    made = conversions(rows, own) if standardise else {"factor": 1.0, "conversion": "none, as asked"}
    return rows.assign(**made, gust_mph=rows.speed_mph * made["factor"], year=rows.date.dt.year)


def _days_observed(record: Record, everything: pd.DataFrame, rows: pd.DataFrame) -> pd.Series:
    good = rows.date[rows.used]
    if not record.gusts_only_when_gusty:
        return good
    return pd.concat([everything.date[(everything.flag == "") & ~everything.date.isin(rows.date[~rows.used])], good])


def _annual_maxima(
    record: Record, rows: pd.DataFrame, observed: pd.Series, ruled: dict[int, bool], spec: ClimateSpec
) -> pd.DataFrame:
    """By the years of the dates, while `ruled` has the user's."""
    by_year = {year + record.year_offset: keeps for year, keeps in ruled.items()}
    years = sorted({*rows.year, *observed.dt.year})
    if missing := set(by_year) - set(years):
        raise InputError(f"station {record.station} has no year {min(missing) - record.year_offset} to keep or drop.")
    maxima = pd.DataFrame(
        _year_rows(years, rows, observed, record.step, spec.coverage, by_year),
        columns=["year", "gust_mph", "measured_mph", "date", "used", "reason"],
    ).astype({"gust_mph": float, "measured_mph": float, "date": "datetime64[s]"})
    return judged(maxima, observed, by_year, spec.quality_control)


def _exclusions(record: Record, rows: pd.DataFrame) -> pd.DataFrame:
    dropped = rows.loc[rows.reason != "", ["date", "year", "speed_mph", "used", "reason"]]
    dates = dropped.date.where(pd.Series(record.step == "day", dropped.index))
    return dropped.assign(station=record.station, year=dropped.year - record.year_offset, date=dates)


def _conversions_made(record: Record, good: pd.DataFrame) -> pd.DataFrame:
    years, factors = (
        values.groupby(good.conversion, sort=False) for values in (good.year - record.year_offset, good.factor)
    )
    spans = {"from_year": years.min(), "to_year": years.max()}
    made = pd.DataFrame(spans | {"least_factor": factors.min(), "greatest_factor": factors.max()})
    return made.reset_index().assign(station=record.station)


def prepare(record: Record, spec: ClimateSpec, rulings: list[Ruling]) -> Station:
    own, warnings = spec.of_station(record.station), list[str]()
    everything, kind = _with_averaging(record, own, warnings)
    rows = _overruled(screened(everything, kind, record.step == "day", spec.quality_control), rulings)
    rows = _as_gusts(rows, own, spec.standardise)
    ruled = {int(ruling.when): ruling.keeps for ruling in rulings if "-" not in ruling.when}
    maxima = _annual_maxima(record, rows, _days_observed(record, everything, rows), ruled, spec)
    good, used_years = rows[rows.used], maxima.year[maxima.used]
    _check_plausible(record, rows, used_years)
    maxima = maxima.assign(station=record.station, year=maxima.year - record.year_offset)
    warnings += doubts(record.station, maxima, good, ruled)
    measure = GUST if good.seconds.between(1, 10).all() else SUSTAINED
    if measure == SUSTAINED and spec.standardise:
        warnings.append(
            f"{record.station} has no measured gusts. "
            "Gusts converted from longer averages can fall far under measured ones."
        )
    daily = good[good.year.isin(used_years)].groupby("date").gust_mph.max() if record.step == "day" else None
    dropped, made = _exclusions(record, rows), _conversions_made(record, good)
    return Station(record, measure, maxima, daily, dropped, made, _instrument_changes(good, own), warnings)
