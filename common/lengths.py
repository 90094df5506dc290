"""Lengths as people type them: 42'-6", 6 ft 8 in, 3'-4 1/2", 2400 mm."""

import re
import unicodedata

from .units import IN_PER_FT, M_PER_FT

_MARKS = str.maketrans({**dict.fromkeys("‘’′´`", "'"), **dict.fromkeys("“”″", '"'), **dict.fromkeys("–—−‑", "-")})
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
_AMOUNT = rf"(?:(?:\d+[ -])?\d+/0*[1-9]\d*|{_DECIMAL})"
_FEET, _INCHES = r"(?:'|ft\.?|feet|foot)", r"(?:\"|in\.?|inch|inches)"
_IMPERIAL = re.compile(
    rf"(?P<feet>{_AMOUNT}) ?{_FEET}(?: ?-? ?(?P<rest>{_AMOUNT}) ?{_INCHES}?)?|({_AMOUNT}) ?{_INCHES}"
)
_METRIC = re.compile(rf"({_DECIMAL}) ?(mm|cm|m)")
_FT_PER_UNIT = {"mm": 0.001 / M_PER_FT, "cm": 0.01 / M_PER_FT, "m": 1 / M_PER_FT}


def _amount(text: str | None) -> float:
    whole, _, fraction = (text or "0").replace("-", " ").rpartition(" ")
    top, _, bottom = fraction.partition("/")
    return float(whole or 0) + float(top) / float(bottom or 1)


def _plain(text: str) -> str:
    spaced = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text.translate(_MARKS))  # or 4½ would become 41/2
    return " ".join(unicodedata.normalize("NFKC", spaced).replace("⁄", "/").replace("''", '"').casefold().split())


def feet(text: str) -> float:
    """Raises ValueError for anything but a length with its unit."""
    plain = _plain(text)
    sign, size = (-1.0, plain[1:].lstrip()) if plain.startswith("-") else (1.0, plain)
    if metric := _METRIC.fullmatch(size):
        return sign * float(metric[1]) * _FT_PER_UNIT[metric[2]]
    if (imperial := _IMPERIAL.fullmatch(size)) and _amount(imperial["rest"]) < IN_PER_FT:
        return sign * (_amount(imperial["feet"]) + _amount(imperial["rest"] or imperial[3]) / IN_PER_FT)
    raise ValueError(f"should be a number, or a length with its unit such as 6 ft 8 in or 2400 mm, not {text!r}.")
