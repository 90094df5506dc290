"""Zone pressures A to H on a low-rise building."""

from itertools import product

import pandas as pd

from ...common.units import LENGTH
from ..wind import pressures as p
from .specs import PressureTable
from .table import Field, Part, Sources, Table

UPLIFT_ZONES = {"e": "2E", "f": "3E", "g": "2", "h": "3"}
SECOND_CASE_FROM_DEG = 25  # where internal suction can also govern


def pressure_table(spec: PressureTable, sources: Sources) -> Table:
    rows = []
    for speed, angle in product(spec.speeds, spec.roof_angles):
        q, external = p.velocity_pressure(speed, spec.exposure, spec.mean_roof_height), p.external_coefficients(angle)
        kz, by_zone = (
            p.exposure_coefficient(spec.exposure, spec.mean_roof_height),
            dict(zip(p.ZONES, external, strict=True)),
        )
        for case, internal in enumerate([p.INTERNAL_GCPI, -p.INTERNAL_GCPI][: 1 + (angle >= SECOND_CASE_FROM_DEG)], 1):
            net = dict(zip("abcd", p.Net.of(external), strict=True))
            net |= {letter: by_zone[zone] - internal for letter, zone in UPLIFT_ZONES.items()}
            working = [
                f"q = 0.00256 x {kz:.2f} x {p.DIRECTIONALITY} x {speed:g}^2 = {q:.3f} psf",
                "GCpf by zone: " + ", ".join(f"{zone} {value:.3f}" for zone, value in by_zone.items()),
                f"A = 1E - 4E, B = 2E - 3E, C = 1 - 4, D = 2 - 3. E to H are 2E, 3E, 2 and 3, less GCpi = {internal}",
                *(f"{letter.upper()} = q x {value:.3f} = {q * value:.2f} psf" for letter, value in net.items()),
            ]
            keys = {"speed_mph": speed, "roof_angle_deg": angle, "load_case": case}
            rows.append(keys | {f"{zone}_psf": q * c for zone, c in net.items()} | {"working": "\n".join(working)})
    return Table(
        spec.kind,
        spec.view,
        "Wind pressures on the main wind-force resisting system",
        pd.DataFrame(rows),
        [Field("speed_mph", "Speed"), Field("roof_angle_deg", "Roof angle (degrees)"), Field("load_case", "Load case")],
        [Part([Field(f"{zone}_psf", zone.upper(), 1) for zone in "abcdefgh"])],
        [
            f"ASCE 7 low-rise coefficients, enclosed building, exposure {spec.exposure}, "
            f"mean roof height {LENGTH.show(spec.mean_roof_height, sources.units, '.3g')}, flat ground.",
            "No load factor: a nominal speed gives allowable-stress pressures, "
            "and an ultimate speed strength-level ones.",
            *spec.warnings(sources.units),
        ],
        [
            "Horizontal: A wall and B roof in the end zone, C wall and D roof elsewhere.",
            "Vertical: E windward and F leeward in the end zone, G windward and H leeward elsewhere. Minus is uplift.",
            "Load case 1 has internal pressure, and 2 internal suction.",
        ],
    )
