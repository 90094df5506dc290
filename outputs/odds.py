"""Chances in plain words."""

RAREST = 1e-9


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


def life(years: int) -> str:
    return "any one year" if years == 1 else f"{years} years"
