"""Lengths as people type them: 42'-6", 6 ft 8 in, 3'-4 1/2", 2400 mm."""

import re
import unicodedata
from fractions import Fraction

from .units import IN_PER_FT, M_PER_FT

_MARKS = str.maketrans({**dict.fromkeys("‘’′´`", "'"), **dict.fromkeys("“”″", '"'), **dict.fromkeys("–—−‑", "-")})
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
_AMOUNT = rf"(?:(?:\d+[ -])?\d+/0*[1-9]\d*|{_DECIMAL})"
_FEET, _INCHES = r"(?:'|ft\.?|feet|foot)", r"(?:\"|in\.?|inch|inches)"
_IMPERIAL = re.compile(
    rf"(?P<feet>{_AMOUNT}) ?{_FEET}(?: ?-? ?(?P<rest>{_AMOUNT}) ?{_INCHES}?)?|({_AMOUNT}) ?{_INCHES}"
)
UNITS = {
    **dict.fromkeys(("ft", "feet", "foot"), "ft"),
    **dict.fromkeys(("in", "inch", "inches"), "in"),
    **{
        spelling: f"{short}m"
        for short, prefix in (("", ""), ("c", "centi"), ("m", "milli"))
        for spelling in (f"{short}m", *(prefix + word for word in ("meter", "meters", "metre", "metres")))
    },
}
# Exact, so that 2400 mm is the very number that 2.4 is in a study in metres.
_METRES = {"m": Fraction(1), "cm": Fraction(1, 100), "mm": Fraction(1, 1000), "ft": Fraction(str(M_PER_FT))}
_METRES["in"] = _METRES["ft"] / int(IN_PER_FT)
_METRIC = re.compile(rf"({_DECIMAL}) ?({'|'.join(name for name, unit in UNITS.items() if unit.endswith('m'))})")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)(?!\d{3}(?!\d))")  # 2,400 could be either, and is refused
LONGEST_TEXT = 60


def _amount(text: str | None) -> Fraction:
    return sum(map(Fraction, (text or "0").replace("-", " ").split()), Fraction(0))


def _plain(text: str) -> str:
    spaced = re.sub("[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+", r" \g<0>", text.translate(_MARKS))  # or 4½ would become 41/2
    return " ".join(unicodedata.normalize("NFKC", spaced).replace("⁄", "/").replace("''", '"').casefold().split())


def _metres(text: str) -> Fraction | None:
    plain = _DECIMAL_COMMA.sub(".", _plain(text))
    sign, size = (-1, plain[1:].lstrip()) if plain.startswith("-") else (1, plain)
    if len(size) > LONGEST_TEXT:
        return None
    if metric := _METRIC.fullmatch(size):
        return sign * Fraction(metric[1]) * _METRES[UNITS[metric[2]]]
    if (imperial := _IMPERIAL.fullmatch(size)) and _amount(imperial["rest"]) < IN_PER_FT:
        inches = _amount(imperial["rest"] or imperial[3])
        return sign * (_amount(imperial["feet"]) * _METRES["ft"] + inches * _METRES["in"])
    return None


def is_length(text: str) -> bool:
    return _metres(text) is not None


def length_in(unit: str, text: str) -> float:
    """Raises ValueError for anything but a length with its unit."""
    if (metres := _metres(text)) is None:
        raise ValueError(f"should be a number, or a length with its unit such as 6 ft 8 in or 2400 mm, not {text!r}.")
    return float(metres / _METRES[unit])


def feet(text: str) -> float:
    return length_in("ft", text)


def number_or_text(text: str) -> float | str:
    """An option's value as a study would have it: a bare number is in the units of the command."""
    try:
        return float(text)
    except ValueError:
        return text
