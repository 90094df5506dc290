"""Days of thunder, from weather codes that are written only when there is weather to report."""

import pandas as pd


def thunder_days(days: pd.Series, marks: pd.Series) -> pd.Series | None:
    """`marks` has, by date, whether each report of weather was of thunder. A year with any counts as reported."""
    if marks.empty:
        return None
    marked = pd.DatetimeIndex(marks.index)
    every = pd.DatetimeIndex(days.unique()).union(marked.unique()).sort_values().rename("date")
    reported = every[every.year.isin(marked.year)]
    return pd.Series(reported.isin(marked[marks.to_numpy(bool)]), reported)
