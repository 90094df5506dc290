"""Chances in plain words."""

from typing import Any

import pandas as pd

from ..reliability.probability import SMALLEST, beta_of, probability_text
from ..reliability.tables.table import Field

RAREST = 1e-9
BETA = Field("beta_text", "Beta", words=str)  # words, so that its numbers line up


def one_in(p: float) -> str:
    """To two figures."""
    if p < RAREST:
        return "under 1 in a billion"
    if p > 0.5:
        return "over 99 in 100" if p > 0.99 else f"{100 * p:.0f} in 100"
    n = float(f"{1 / p:.2g}")
    return "1 in a billion" if n >= 1e9 else f"1 in {n / 1e6:g} million" if n >= 1e6 else f"1 in {n:,g}"


def chance(p: float, high: float) -> str:
    """Where no trial failed, only a bound is known."""
    return one_in(p) if p > 0 or high < RAREST else f"under {one_in(high)}"


def interval(low: float, high: float) -> str:
    return "" if pd.isna(low) else f"{probability_text(low)} to {probability_text(high)}"


def beta_text(row: Any) -> str:
    """Only a bound where no trial failed, or every one did, or the index is past its range."""
    if row.probability == 1:
        return f"under {beta_of(row.ci_low):.2f}"
    return f"{row.beta:.2f}" if row.probability > SMALLEST else f"over {beta_of(row.ci_high):.2f}"


def with_beta(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(beta_text=list(map(beta_text, rows.itertuples())))


def life(years: int) -> str:
    return "any one year" if years == 1 else f"{years} years"
