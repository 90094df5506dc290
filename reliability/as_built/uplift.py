"""The uplift on a roof-to-wall connection, and what resists it, for each foot of bearing wall."""

from ..plan.plan import PlanBlock
from ..walls.house import Assumed
from ..wind.pressures import ALONG_RIDGE_ROOF, INTERNAL_GCPI, ZONES, external_coefficients

PARTIAL_GCPI = 0.55  # ASCE 7 Table 26.13-1
UNDER_OVERHANG = 0.7  # section 28.3.3


def span(block: PlanBlock) -> float:
    assert block.roof
    return block.box.size[1 - block.roof.ridge_axis]


def uplift_area(block: PlanBlock, breached: bool, assumed: Assumed) -> float:
    """The uplift over q, under the worse of the wind across the ridge and along it."""
    roof, internal = block.roof, PARTIAL_GCPI if breached else INTERNAL_GCPI
    assert roof
    zones = ("2", "3") if roof.shape == "hip" and assumed.hip_zones == "inner" else ("2E", "3E")

    def area(gcpf: dict[str, float]) -> float:
        less, more = sorted(internal - gcpf[zone] for zone in zones)
        return (3 * more + less) * span(block) / 8 + (UNDER_OVERHANG - gcpf[zones[0]]) * roof.overhang

    return max(area(dict(zip(ZONES, external_coefficients(roof.pitch), strict=True))), area(ALONG_RIDGE_ROOF))


def resistances(block: PlanBlock) -> tuple[float, float]:
    """The means, in plf: of the roof's weight, and of its connections."""
    roof = block.roof
    assert roof
    return roof.dead * (span(block) / 2 + roof.overhang), roof.connection.strength / roof.spacing
