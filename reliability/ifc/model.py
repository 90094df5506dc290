"""What we take from an IFC file: levels, and the triangles of walls and roofs, in world coordinates."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import ifcopenshell
import ifcopenshell.geom
import numpy as np
from ifcopenshell.util import element, placement, unit

from ...common import limits
from ...common.errors import InputError
from ...common.frames import Array

LONGEST_NAME = 150
UNREAD = {"IfcCurtainWall": "curtain walls", "IfcColumn": "columns", "IfcBuildingElementProxy": "objects of no class"}


class Level(NamedTuple):
    name: str
    z: float
    elevation: float  # over the building's own zero


class Solid(NamedTuple):
    name: str
    triangles: Array  # (triangle, corner, axis)
    voids: list[Array]
    external: bool | None
    materials: list[str]


class Model(NamedTuple):
    schema: str
    imperial: bool
    levels: list[Level]
    walls: list[Solid]
    roof: Array
    left_out: list[str]


def plain(text: object) -> str:
    """On one line, and with nothing that a name or a comment cannot hold."""
    return " ".join("".join(c if c.isprintable() else " " for c in str(text or "")).split())[:LONGEST_NAME].strip()


def _open(path: Path) -> Any:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Check its name.")
    limits.at_most(path.stat().st_size, limits.DATA_BYTES, f"bytes in {path}", "Export the walls and roofs alone.")
    cure = "Export the model again, as a plain .ifc file in IFC 2x3 or 4."
    content = path.read_bytes()
    if b"ISO-10303-21" not in content[:1000]:
        raise InputError(f"{path}: is no IFC file. {cure}")
    if b"END-ISO-10303-21" not in content[-1000:]:  # the parser would give the walls that it reached
        raise InputError(f"{path}: is cut short. {cure}")
    try:
        return ifcopenshell.open(str(path), format=".ifc")
    except (ifcopenshell.Error, OSError, RuntimeError) as error:
        raise InputError(f"{path}: cannot be read ({plain(error)}). {cure}") from None


def _triangles(product: Any, settings: Any) -> Array:
    """Its own body, or else those of its parts."""
    if product.Representation:
        try:
            shape: Any = ifcopenshell.geom.create_shape(settings, product)
            corners = np.array(shape.geometry.faces, int).reshape(-1, 3)
            return np.array(shape.geometry.verts).reshape(-1, 3)[corners]
        except RuntimeError:  # it has no body: the caller says so
            pass
    return np.concatenate([np.empty((0, 3, 3)), *(_triangles(part, settings) for part in element.get_parts(product))])


def _levels(file: Any, scale: float) -> Iterator[Level]:
    for storey in file.by_type("IfcBuildingStorey"):
        z = placement.get_local_placement(storey.ObjectPlacement)[2, 3] if storey.ObjectPlacement else storey.Elevation
        elevation = z if storey.Elevation is None else storey.Elevation
        if z is not None:
            yield Level(plain(storey.Name), float(z * scale), float(elevation * scale))


def _walls(file: Any, settings: Any, left_out: list[str]) -> Iterator[Solid]:
    for wall in file.by_type("IfcWall"):
        name = plain(wall.Name) or "wall"
        if not wall.Representation and any(part.is_a("IfcWall") for part in element.get_parts(wall)):
            continue  # each part is read as a wall
        if not len(triangles := _triangles(wall, settings)):
            left_out.append(f"wall '{name}', which has no body that we can read.")
            continue
        hosts = filter(None, (wall, element.get_aggregate(wall)))
        openings = [each.RelatedOpeningElement for host in hosts for each in getattr(host, "HasOpenings", ())]
        voids = [_triangles(opening, settings) for opening in openings]
        if unread := sum(not len(void) for void in voids):
            left_out.append(f"{unread} openings of wall '{name}' that have no body, unless the wall's own shows them.")
        external = element.get_pset(wall, "Pset_WallCommon", "IsExternal")
        materials = [plain(material.Name) for material in element.get_materials(wall) if material and material.Name]
        voids = [void for void in voids if len(void)]
        yield Solid(name, triangles, voids, external if isinstance(external, bool) else None, materials)


def _model(file: Any, path: Path) -> Model:
    if not file.by_type("IfcProject") or not (length := unit.get_project_unit(file, "LENGTHUNIT")):
        raise InputError(f"{path}: does not say its unit of length. Set the project's units, and export it again.")
    limits.at_most(len(file.by_type("IfcWall")), 4 * limits.WALLS, f"walls in {path}", "Export one house alone.")
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("disable-opening-subtractions", True)  # or a full-height door would cut a wall's plan in two
    counts = Counter({words: len(file.by_type(kind)) for kind, words in UNREAD.items()})
    counts["doors and windows that fill no opening"] = sum(
        not each.FillsVoids for kind in ("IfcDoor", "IfcWindow") for each in file.by_type(kind)
    )
    left_out = [f"{words}: {count}." for words, count in (+counts).items()]
    walls = list(_walls(file, settings, left_out))
    if not walls:
        raise InputError(f"{path}: has no wall with a body. Export the walls as IfcWall, with their 3D geometry.")
    slabs = [slab for slab in file.by_type("IfcSlab") if element.get_predefined_type(slab) == "ROOF"]
    roof = np.concatenate([np.empty((0, 3, 3)), *(_triangles(e, settings) for e in [*file.by_type("IfcRoof"), *slabs])])
    levels = list(_levels(file, unit.calculate_unit_scale(file)))
    imperial = any(word in length.Name.lower() for word in ("foot", "feet", "inch"))
    return Model(file.schema, imperial, levels, walls, roof, left_out)


def read_model(path: Path) -> Model:
    ifcopenshell.get_log()  # reading it empties it
    file = _open(path)
    faults = ifcopenshell.get_log().count("[error]")  # the parser passes over what it cannot read
    try:
        model = _model(file, path)
    except (AttributeError, TypeError, IndexError, RuntimeError):  # IfcOpenShell, on an entity that lacks a part
        raise InputError(f"{path}: is damaged, or is not IFC 2x3 or 4. Export the model again.") from None
    if faults:
        model.left_out.append(
            f"whatever is damaged in the file (faults: {faults}). Walls and openings may be missing or misplaced: "
            "export the model again."
        )
    return model
