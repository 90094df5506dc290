"""The `[[table]]` sections of a study."""

import math
from typing import Annotated, ClassVar, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from ...common import limits
from ...common.spec import Count, Flag, Length, Name, OneOrMore, Spec, Speed, UnitShear, Whole, as_list
from ...common.units import LENGTH, UnitSystem
from ...stations.winds import WIND_VIEWS
from ..goal import StatedGoal
from ..irc.tables import SPACINGS as IRC_SPACINGS
from ..irc.tables import Edition
from ..plan.cautions import HIGHEST_LOW_RISE_FT
from ..walls.system import WindBasis
from ..walls.wall import ROUNDED_FT
from ..wind.pressures import Exposure

Category = Literal["C", "D0", "D1", "D2"]
Credit = Literal["none", "finishes", "partitions"]
SpeedBasis = Literal["ultimate", "nominal"]
IrcPart = Literal[
    "spacing", "wind", "wind-factors", "seismic", "cripple", "seismic-factors",
    "panels", "part-credit", "hold-downs", "straps", "veneer", "ends",
]  # fmt: skip
StoriesAbove = OneOrMore[Annotated[Whole, Field(ge=0, le=2)]]

THIS_RUN = "this"
IRC_METHODS = ("gb", "wsp", "cs-wsp")


class TableBase(Spec):
    view: ClassVar[str] = "bracing_tables"
    draws_on: ClassVar[tuple[str, ...]] = ()  # the views that it reads from its source run
    needs: ClassVar[str] = "house"  # the section that gives those views, where the source is this run
    simulates: ClassVar[bool] = False
    spreads: ClassVar[bool] = False  # whether its work is many steps, with their own progress

    @property
    def source_run(self) -> str | None:
        return getattr(self, "from_run", None)

    @property
    def cells(self) -> int:
        return math.prod(len(value) for _, value in self if isinstance(value, tuple))


class Site(Spec):
    exposure: Exposure = "B"
    mean_roof_height: Length = 30.0

    def warnings(self, units: UnitSystem) -> list[str]:
        if self.mean_roof_height <= HIGHEST_LOW_RISE_FT + ROUNDED_FT:
            return []
        highest = LENGTH.show(HIGHEST_LOW_RISE_FT, units, ".3g")
        return [
            f"Warning: a mean roof height over {highest} is outside ASCE 7's low-rise method, which this table uses."
        ]


class WindTable(TableBase, Site):
    draws_on = WIND_VIEWS
    needs = "climate"
    kind: Literal["wind"] = "wind"
    systems: OneOrMore[Name] = IRC_METHODS
    edition: Edition = 2018
    basis: WindBasis | None = None
    speeds: OneOrMore[Speed] | None = None
    speed_basis: SpeedBasis = "ultimate"
    from_run: Name | None = None
    stories_above: StoriesAbove = (0, 1, 2)
    spacings: OneOrMore[Length] = IRC_SPACINGS
    wall_height: Length = 10.0
    roof_height: Length = 10.0

    @model_validator(mode="after")
    def _one_source_of_speeds(self) -> Self:
        if self.speeds and self.from_run:
            raise ValueError("give `speeds` or `from_run`, and not both.")
        return self

    @property
    def is_irc_house(self) -> bool:
        """Whether the site and heights are those of the IRC's own table."""
        heights = (self.mean_roof_height - 30, self.wall_height - 10, self.roof_height - 10)
        return self.exposure == "B" and max(map(abs, heights)) < 0.01


class SeismicTable(TableBase):
    kind: Literal["seismic"] = "seismic"
    systems: OneOrMore[Name] = IRC_METHODS
    edition: Edition = 2018
    sdc: OneOrMore[Category] = ("C", "D0", "D1", "D2")
    stories_above: StoriesAbove = (0, 1, 2)
    line_lengths: OneOrMore[Length] = (10.0, 20.0, 30.0, 40.0, 50.0)


class IrcTable(TableBase):
    view = "irc_tables"
    kind: Literal["irc"] = "irc"
    systems: OneOrMore[Name] | None = None
    edition: Edition = 2018
    part: OneOrMore[IrcPart] | None = None


class ShearTable(TableBase):
    view = "allowable_shears"
    kind: Literal["shear"] = "shear"
    systems: OneOrMore[Name] | None = None


class PressureTable(TableBase, Site):
    view = "zone_pressures"
    kind: Literal["pressure"] = "pressure"
    speeds: OneOrMore[Speed] = (80.0,)
    roof_angles: OneOrMore[Annotated[float, Field(strict=True, ge=0, le=45)]] = (5.0, 10.0, 15.0, 20.0, 25.0, 30.0)


class NailingTable(TableBase, Site):
    """The defaults are the house of Myers (2009), appendix B."""

    draws_on = ("wall_demand", "walls")
    view = "nailing_tables"
    kind: Literal["nailing"] = "nailing"
    grade: Literal["structural-i", "sheathing"] = "structural-i"
    specific_gravity: Annotated[float, Field(strict=True, ge=0.3, le=0.8)] = 0.42
    demands: OneOrMore[UnitShear] | None = None
    from_run: Name | None = None
    speeds: OneOrMore[Speed] = (80.0,)
    speed_basis: SpeedBasis = "nominal"
    stories_above: StoriesAbove = (0, 1, 2)
    braced: OneOrMore[Length] = (4.0, 8.0)
    spacings: OneOrMore[Length] = (35.0,)
    line_lengths: OneOrMore[Length] = (25.0,)
    wall_height: Annotated[tuple[Length, ...], BeforeValidator(as_list), Field(min_length=1)] = (9.0, 10.0, 10.0)
    roof_height: Length = 6.0
    narrow_walls: Flag = True

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.demands and self.from_run:
            raise ValueError("give `demands` or `from_run`, and not both.")
        if self.demands or self.from_run:
            for name in set(type(self).model_fields) - {
                "grade",
                "specific_gravity",
                "demands",
                "from_run",
                "narrow_walls",
            }:
                if getattr(self, name) != type(self).model_fields[name].default:
                    raise ValueError(f"`{name}` belongs to the tributary method. Remove it, or the other demand.")
        if max(self.braced) > min(self.line_lengths):
            raise ValueError("a braced length is longer than its line. Shorten `braced`, or raise `line_lengths`.")
        return self


class CheckTable(TableBase):
    draws_on = ("wall_failure",)
    view = "house_checks"
    kind: Literal["check"] = "check"
    edition: Edition = 2018
    speeds: OneOrMore[Speed] | None = None
    sdc: OneOrMore[Literal["A", "B", Category, "E"]] | None = None
    exposure: Exposure | None = None
    roof_height: Length | None = None
    walls: OneOrMore[Name] | None = None

    @property
    def source_run(self) -> str:
        return THIS_RUN


class OverALife(TableBase):
    draws_on = WIND_VIEWS
    simulates = True
    limit_state: Literal["drift", "strength", "collapse"] = "drift"
    years: Annotated[Count, Field(le=limits.YEARS)] = 50

    @property
    def source_run(self) -> str:
        return getattr(self, "from_run", None) or THIS_RUN


class Goal(StatedGoal, OverALife):
    @property
    def target(self) -> float:
        return self.stated_goal or 0.01


class LineModel(OverALife):
    needs = "climate"
    systems: OneOrMore[Name] = ("wsp",)
    from_run: Name | None = None
    exposure: Exposure = "B"
    stories_above: StoriesAbove = (0, 1, 2)
    limit_state: Literal["drift", "strength"] = "drift"


class TargetTable(LineModel, Goal):
    kind: Literal["target"] = "target"
    speeds: OneOrMore[Speed] | None = None
    site: Flag = False
    spacings: OneOrMore[Annotated[Length, Field(ge=1)]] = IRC_SPACINGS

    @model_validator(mode="after")
    def _one_kind_of_row(self) -> Self:
        if self.site and self.speeds:
            raise ValueError("give `speeds` or `site`, and not both.")
        return self


class Population(Spec):
    """The houses behind a calibrated table."""

    systems: OneOrMore[Name] = ("WSP",)
    credit: Credit = "finishes"
    houses: OneOrMore[Name] | None = None
    stories_above: StoriesAbove = (0, 1, 2)


class CalibratedTable(Goal, Population):
    needs = "climate"
    kind: Literal["calibrated"] = "calibrated"
    limit_state: Literal["drift", "strength", "collapse"] = "collapse"
    speeds: OneOrMore[Speed] | None = None
    spacings: OneOrMore[Annotated[Length, Field(ge=5, le=200)]] = IRC_SPACINGS
    exposure: Exposure = "B"
    bias: Annotated[float, Field(strict=True, ge=0.1, le=3)] | None = None
    from_run: Name | None = None

    @model_validator(mode="after")
    def _has_a_goal(self) -> Self:
        if self.limit_state == "drift" and not self.stated_goal:
            raise ValueError("the engineered yardstick sets no goal for drift. Give `probability` or `beta`.")
        return self

    @property
    def source_run(self) -> str | None:  # type: ignore[override]
        return self.from_run


class CalibratedSeismicTable(TableBase, Population):
    spreads = True
    kind: Literal["calibrated-seismic"] = "calibrated-seismic"
    sdc: OneOrMore[Category] = ("C", "D0", "D1", "D2")
    line_lengths: OneOrMore[Annotated[Length, Field(ge=5, le=200)]] = (10.0, 20.0, 30.0, 40.0, 50.0)


class ReliabilityTable(LineModel):
    view = "irc_reliability"
    kind: Literal["reliability"] = "reliability"


class LeastTable(Goal):
    view = "least_bracing"
    kind: Literal["least"] = "least"
    shortest: Length = 4.0


class ResultsTable(TableBase):
    """Lays out what a run has found."""

    from_run: Name | None = None

    @property
    def source_run(self) -> str:
        return self.from_run or THIS_RUN


class CollapseTable(ResultsTable):
    draws_on = ("collapse_margins", "collapse_groups", "r_search")
    needs = "archetype"
    view = "collapse_tables"
    kind: Literal["collapse"] = "collapse"


class EarthBlockTable(ResultsTable):
    draws_on = ("earth_block_walls", "earth_block_houses", "earth_block_checks")
    needs = "earth_block"
    view = "earth_block_tables"
    kind: Literal["earth-block"] = "earth-block"


AnyTable = (
    WindTable
    | SeismicTable
    | IrcTable
    | ShearTable
    | PressureTable
    | NailingTable
    | CheckTable
    | TargetTable
    | CalibratedTable
    | CalibratedSeismicTable
    | ReliabilityTable
    | LeastTable
    | CollapseTable
    | EarthBlockTable
)
TableSpec = Annotated[AnyTable, Field(discriminator="kind")]
KINDS: dict[str, type[AnyTable]] = {spec.model_fields["kind"].default: spec for spec in get_args(AnyTable)}
