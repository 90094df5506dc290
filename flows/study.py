"""The study file: its sections, and reading it."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, model_validator

from ..common import limits
from ..common.errors import InputError
from ..common.files import is_unicode, read_bytes
from ..common.mistakes import refusal
from ..common.spec import Count, Name, OneOrMore, Spec, Whole, as_list, attempted, read_toml, repeated, unit_system
from ..common.units import SPEED, UnitSystem
from ..examples import EXAMPLES
from ..reliability.as_built.fix_spec import FixesSpec
from ..reliability.earth_block.spec import EarthBlock
from ..reliability.earthquake.spec import EarthquakeSpec
from ..reliability.seismic.archetype import FAR_FIELD, Archetype, CollapseSpec
from ..reliability.specimens.spec import WallSpec
from ..reliability.tables.specs import THIS_RUN, TableSpec
from ..reliability.walls.catalogue import Catalogue, OwnLayer, OwnSystem, SystemsFile, built_in, read_systems
from ..reliability.walls.house import House
from ..reliability.walls.layers import Layers, built_in_layers
from ..reliability.walls.schedule import Schedules
from ..reliability.wind.cases import Loads
from ..stations import atc
from ..stations.spec import AnySites, ClimateSpec
from .study_names import Names, entries, plain

StudySource = str | Path | Mapping[str, Any]

BUILT_IN_STUDY = EXAMPLES / "pennsylvania.toml"


class Study(Spec):
    name: Name
    units: UnitSystem = "us"
    trials: Annotated[Count, Field(le=limits.TRIALS)] = 100_000
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    precision: Annotated[float, Field(strict=True, gt=0, lt=1)] | None = None
    keep_trials: Annotated[Whole, Field(ge=0)] = 1000
    climate: ClimateSpec | None = None
    sites: AnySites | None = None
    loads: Loads | None = None
    include: OneOrMore[str] | None = None
    systems: dict[Name, OwnSystem] = {}
    layers: dict[Name, OwnLayer] | None = None
    wall: tuple[WallSpec, ...] = ()
    house: tuple[House, ...] = ()
    fixes: FixesSpec | None = None
    collapse: CollapseSpec | None = None
    archetype: tuple[Archetype, ...] = ()
    earthquake: EarthquakeSpec | None = None
    earth_block: tuple[EarthBlock, ...] = ()
    table: tuple[TableSpec, ...] = ()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for section in ("wall", "house", "archetype"):
            if twice := repeated(entry.name for entry in getattr(self, section)):
                raise ValueError(f"two {section}s are named '{twice}'. Give each its own name.")
        if self.collapse and not self.archetype:
            raise ValueError("[collapse] has nothing to shake. Add an [[archetype]].")
        if twice := repeated(spec.house for spec in self.earth_block):
            raise ValueError(f"two earth_block sections check the house '{twice}'. Keep one.")
        for table in self.table:
            if table.source_run == THIS_RUN and not (
                self.has_wind if table.needs == "climate" else getattr(self, table.needs)
            ):
                raise ValueError(
                    f"the {table.kind} table draws on this study's {table.needs}, but it has none. Add one."
                )
        return self

    def check_houses_are_used(self) -> None:
        """A house that nothing else takes is meant for the wind, and one that is only checked needs no wind."""
        taken = {each.house for each in self.archetype} | {each.house for each in self.earth_block}
        taken |= {name for table in self.table for name in getattr(table, "houses", None) or ()}
        taken |= {house.name for house in self.house if house.as_built and self.earthquake}
        in_wind = self.house and (self.loads or any(house.name not in taken for house in self.house))
        kinds = {table.kind for table in self.table if table.needs == "house" and table.source_run == THIS_RUN}
        if in_wind and kinds != {"check"}:
            if not self.has_wind:
                raise InputError(
                    "a house needs a wind climate. Add a [climate] section with `return_levels`, `stations`, `near` "
                    "or `gev`, or list `sites`. "
                    'To check it against the IRC alone, add a [[table]] with kind = "check".'
                )
            if self.loads is None:
                raise InputError('a wind study must name its load model. Add a [loads] section with model = "asce7".')
        if any(table.kind == "check" for table in self.table):
            self._check_sheathing_is_the_codes()

    def _check_sheathing_is_the_codes(self) -> None:
        """The code's lengths for a method say nothing of a wall that was tested in its place."""
        own = {*self.systems, *(wall.name for wall in self.wall)} - set(self.all_layers)
        if found := [(house, wall) for house in self.house for wall in house.walls if wall.sheathing in own]:
            house, wall = found[0]
            raise InputError(
                f"house '{house.name}', wall '{wall.name}': the code check cannot take your wall '{wall.sheathing}' "
                f'for the sheathing of Method {wall.method}. Write system = "{wall.sheathing}" in place of `method` '
                "and `sheathing`, to check it by its derived table."
            )

    @property
    def has_wind(self) -> bool:
        """Without a [climate], the first of the sites stands for it."""
        return bool(self.climate or self.sites)

    @property
    def collapse_settings(self) -> CollapseSpec:
        return self.collapse or CollapseSpec()

    @property
    def catalogue(self) -> Catalogue:
        # The user's entry wins, so that a name added to the catalogue later cannot change a study.
        return {**built_in(), **self.systems}

    @property
    def names(self) -> Names:
        return Names([*self.catalogue, *(wall.name for wall in self.wall)], list(self.all_layers))

    @property
    def all_layers(self) -> Layers:
        return {**built_in_layers(), **(self.layers or {})}


def _take_atc_levels(climate: dict[str, Any], folder: Path, units: Any) -> list[Path]:
    """A saved response becomes the climate's own return levels. Gives the file, if there was one."""
    for entry in as_list(climate.get("stations")):
        if isinstance(entry, str) and atc.is_response(path := folder / Path(entry).expanduser()):
            raise InputError(
                f"{path}: holds a map's return levels, and no record to fit. "
                "Name it as `return_levels` in a study's [climate], or give it to `risk --return-levels`."
            )
    if not isinstance(name := climate.get("return_levels"), str | Path):
        return []
    path = folder / Path(name).expanduser()
    system: UnitSystem = "si" if units == "si" else "us"
    climate["return_levels"] = {years: SPEED.from_us(mph, system) for years, mph in atc.return_levels(path).items()}
    return [path]


class Reading(NamedTuple):
    study: Study
    files: Sequence[Path]  # what they held is now the study's own, so that its record stands without them
    warnings: Sequence[str]


def _names(data: dict[str, Any], included: Collection[SystemsFile]) -> Names:
    def own(key: str) -> list[str]:
        typed = [str(name).strip() for _, table in entries(data, key) for name in table]
        return [*typed, *(name for file in included for name in getattr(file, key))]

    walls = [
        wall.get("name") if isinstance(wall, dict) else getattr(wall, "name", "") for wall in as_list(data.get("wall"))
    ]
    derived = [name.strip() for name in walls if name and isinstance(name, str)]
    return Names([*built_in(), *own("systems"), *derived], [*built_in_layers(), *own("layers")])


def _validated(data: dict[str, Any], where: str, schedules: Schedules) -> tuple[Study, dict[Path, SystemsFile]]:
    """Or one refusal, with the mistakes of the study and of every file that becomes part of it."""
    folder, included, unread = Path(where).parent, {}, []
    for path in (whole_path(folder, name) for name in as_list(data.get("include")) if isinstance(name, str)):
        try:
            included[path] = read_systems(path)
        except InputError as error:
            unread.append(str(error))
    if isinstance(data.get("house"), list):
        data["house"] = [schedules.filled(house, ("house", number)) for number, house in enumerate(data["house"])]
    names = _names(data, included.values())
    names.respell(data)
    study = attempted(Study, data, data.get("units"))
    mistakes, unknown = study if isinstance(study, list) else [], [] if unread else list(names.unknown_in(data))
    if mistakes or schedules.mistakes or len(unknown) > 1 or any(schedules.holds(each.location) for each in unknown):
        mistakes += unknown  # a lone one is left to the analysis that meets it, which can say more
    told = [*unread, *schedules.mistakes, *filter(None, (schedules.told(mistake, data) for mistake in mistakes))]
    if told or isinstance(study, list):
        raise refusal(told)
    return study, included


def read_study(source: StudySource, **overrides: object) -> Study:
    """From a file, or from a mapping with the same keys. An override of None is no override."""
    return reading_of(source, **overrides).study


def reading_of(source: StudySource, **overrides: object) -> Reading:
    warnings = []
    if isinstance(source, Mapping):
        data, where = {"name": "study", **plain(source)}, ""
    else:
        data, where = {"name": Path(source).stem, **read_toml(Path(source))}, str(source)
        if not is_unicode(read_bytes(Path(source))):
            warnings.append(f"{where} is not UTF-8, and was read as cp1252. If names look wrong, save it as UTF-8.")
    data |= {key: plain(value) for key, value in overrides.items() if value is not None}
    folder, climate = Path(where).parent, data.get("climate")
    levels = _take_atc_levels(climate, folder, unit_system(data.get("units"))) if isinstance(climate, dict) else []
    schedules = Schedules(folder, where)
    study, included = _validated(data, where, schedules)
    if study.earth_block and study.units != "si":
        raise InputError(
            f'{where or "study"}: earth_block is in SI units. Put units = "si" at the top, and the plan in m.'
        )
    warnings += [
        f'{path} gives no `units`, so it was read in US units, and not in the study\'s. Say "us" or "si" at its top.'
        for path, file in included.items()
        if study.units == "si" and "units" not in file.model_fields_set
    ]
    for section, key in (("collapse", "records"), ("earthquake", "records"), ("earthquake", "hazard")):
        spec = getattr(study, section)
        if (name := getattr(spec, key, None)) not in (None, FAR_FIELD):  # so that a run's record says which file it was
            study = study.model_copy(
                update={section: spec.model_copy(update={key: str(whole_path(folder, str(name)))})}
            )
    layers = _once_each("layer", [study.layers or {}, *(file.layers for file in included.values())], where)
    systems = [file.systems for file in included.values()]
    study = with_systems(study.model_copy(update={"layers": layers or None}), systems, where)
    return Reading(study, [*included, *levels, *schedules.files], list(dict.fromkeys([*warnings, *schedules.warnings])))


def whole_path(folder: Path, name: str) -> Path:
    return (folder / Path(name).expanduser()).resolve()


def _once_each(what: str, catalogues: Sequence[Mapping[str, Any]], where: str) -> dict[str, Any]:
    items = [item for catalogue in catalogues for item in catalogue.items()]
    if twice := repeated(name for name, _ in items):
        raise InputError(f"{where}{': ' * bool(where)}the {what} '{twice}' is defined twice. Rename one.")
    return dict(items)


def with_systems(study: Study, more: Sequence[Catalogue], where: str = "") -> Study:
    """They become the study's own, so that its record stands without their files."""
    systems = _once_each("wall system", [study.systems, *more], where)
    for wall in (wall for wall in study.wall if wall.name in systems):  # as a layer, its drifts go by its height
        systems[wall.name] = systems[wall.name].model_copy(update={"height": wall.height})
    return study.model_copy(update={"systems": systems, "include": None})
