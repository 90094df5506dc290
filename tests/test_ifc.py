"""Models are built here from known centre lines, in metres, and must come back as they were meant."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from support import SHARED, cli, needs_shared

import bracewise

ifcopenshell = pytest.importorskip("ifcopenshell")
api = pytest.importorskip("ifcopenshell.api")

METRES = {"m": 1.0, "mm": 0.001, "foot": 0.3048, "inch": 0.0254}
BOX = [(0, 0), (12, 0), (12, 8), (0, 8)]
ELL = [(0, 0), (18, 0), (18, 5), (12, 5), (12, 8), (0, 8)]


class Model:
    def __init__(self, unit="m", schema="IFC4", degrees=0, origin=(0, 0, 0)):
        self.file, self.scale = ifcopenshell.file(schema=schema), METRES[unit]
        new = self.file.create_entity
        if unit in ("m", "mm"):
            length = api.run("unit.add_si_unit", self.file, prefix="MILLI" if unit == "mm" else None)
        else:
            length = api.run("unit.add_conversion_based_unit", self.file, name=unit)
        self.context = new("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.axes())
        units = new("IfcUnitAssignment", [length])
        self.add("IfcProject", UnitsInContext=units, RepresentationContexts=[self.context])
        self.building = self.place(self.place(None, origin, degrees / 3), degrees=2 * degrees / 3)

    def add(self, kind, **keys):
        return self.file.create_entity(kind, GlobalId=ifcopenshell.guid.new(), **keys)

    def point(self, at):
        return self.file.createIfcCartesianPoint([float(each) / self.scale for each in at])

    def axes(self, at=(0, 0, 0), degrees=0, up=(0.0, 0.0, 1.0)):
        way = math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 0.0
        return self.file.createIfcAxis2Placement3D(self.point(at), *map(self.file.createIfcDirection, (up, way)))

    def place(self, parent, at=(0, 0, 0), degrees=0):
        return self.file.createIfcLocalPlacement(parent, self.axes(at, degrees))

    def level(self, name, z):
        place = self.place(self.building, (0, 0, z))
        self.add("IfcBuildingStorey", Name=name, ObjectPlacement=place, Elevation=z / self.scale)

    def body(self, solid, kind="SweptSolid"):
        shape = self.file.createIfcShapeRepresentation(self.context, "Body", kind, [solid])
        return self.file.createIfcProductDefinitionShape(None, None, [shape])

    def prism(self, outline, depth, axes):
        points = [self.point(each) for each in outline]
        profile = self.file.createIfcArbitraryClosedProfileDef(
            "AREA", None, self.file.createIfcPolyline([*points, points[0]])
        )
        up = self.file.createIfcDirection((0.0, 0.0, 1.0))
        return self.body(self.file.createIfcExtrudedAreaSolid(profile, axes, up, depth / self.scale))

    def upright(self, outline, thickness):
        return self.prism(outline, thickness, self.axes((0, thickness / 2, 0), up=(0.0, -1.0, 0.0)))

    def wall(self, start, end, z=0, height=2.7, name="wall", thickness=0.2, openings=(), gable=0, short=0):
        length, way = math.dist(start, end), np.subtract(end, start)
        place = self.place(self.building, (*start, z), math.degrees(math.atan2(way[1], way[0])))
        top = [(length - short, height), *[(length / 2, height + gable)] * bool(gable), (short, height)]
        body = self.upright([(short, 0), (length - short, 0), *top], thickness)
        wall = self.add("IfcWall", Name=name, ObjectPlacement=place, Representation=body)
        for at, width, sill, head in openings:
            body = self.upright([(at, sill), (at + width, sill), (at + width, head), (at, head)], 2 * thickness)
            void = self.add("IfcOpeningElement", ObjectPlacement=self.place(place), Representation=body)
            self.add("IfcRelVoidsElement", RelatingBuildingElement=wall, RelatedOpeningElement=void)

    def ring(self, corners, **keys):
        for start, end in sides(corners):
            self.wall(start, end, **keys)

    def roof(self, *faces):
        new = self.file.create_entity
        loops = [new("IfcPolyLoop", [self.point(each) for each in face]) for face in faces]
        shell = new("IfcOpenShell", [new("IfcFace", [new("IfcFaceOuterBound", loop, True)]) for loop in loops])
        body = self.body(new("IfcShellBasedSurfaceModel", [shell]), "SurfaceModel")
        self.add("IfcRoof", ObjectPlacement=self.place(self.building), Representation=body)

    def imported(self, *options):
        self.file.write("house.ifc")
        done = cli("import", "house.ifc", *options)
        assert done.returncode == 0, done.stderr
        self.text = Path("house.toml").read_text(encoding="utf-8")
        return tomllib.loads(self.text)["house"][0]


def sides(corners):
    return list(zip(corners, [*corners[1:], corners[0]], strict=True))


def lines(house, method="WSP", story=1):
    walls = (wall for wall in house["walls"] if wall["method"] == method and wall["on_stories"] == story)
    return unordered([tuple(round(each, 2) for each in wall[end]) for end in ("from", "to")] for wall in walls)


def unordered(pairs):
    return sorted(sorted(pair) for pair in pairs)


def openings(house):
    return [
        (wall["on_stories"], *(round(each, 2) for each in opening.values()))
        for wall in house["walls"]
        for opening in wall.get("openings", ())
    ]


@pytest.mark.parametrize(
    "unit, schema, degrees, origin",
    [
        ("m", "IFC4", 0, (0, 0, 0)),
        ("mm", "IFC2X3", 31, (500_000, 5_400_000, 310)),
        ("foot", "IFC4", -17, (-40, 9, -3)),
        ("inch", "IFC2X3", 44, (3, 2, 1)),
    ],
)
def test_units_and_placements_change_nothing(unit, schema, degrees, origin):
    model = Model(unit, schema, degrees, origin)
    model.level("Ground", 0)
    model.wall((0, 0), (12, 0), openings=[(2, 1.5, 0.9, 2.1)], short=-0.1)
    model.wall((12, 8), (0, 8), openings=[(1, 0.9, 0, 2)], short=-0.1)
    for x in (0, 12):
        model.wall((x, 0), (x, 8), gable=2, short=0.1)
    model.wall((5, 0), (5, 8), thickness=0.1, short=0.1)
    model.roof(*([(-1, y, 2.45), (13, y, 2.45), (13, 4, 4.7), (-1, 4, 4.7)] for y in (-0.5, 8.5)))
    house = model.imported("--units", "si")
    assert lines(house) == unordered(sides(BOX))
    assert lines(house, "partition") == [[(5, 0), (5, 8)]]
    assert openings(house) == [(1, 2, 1.5, 1.2), (1, 10.1, 0.9, 2)]
    assert house["story_height"] == pytest.approx([2.7], abs=0.01)
    roof = {"shape": "gable", "pitch": "6:12", "ridge": "x", "overhang": 0.5, "connection": "toe-nail"}
    assert [block["roof"] for block in house["blocks"]] == [roof]
    width = model.imported("--force")["blocks"][0]["to"][0]
    assert width == pytest.approx(12 if unit in ("m", "mm") else 39.37, abs=0.002)


@pytest.mark.parametrize("seed", range(4))
def test_a_wall_in_pieces_is_one_wall(seed):
    random = np.random.default_rng(seed)
    model = Model(degrees=random.uniform(-44, 44))
    for start, end in sides(BOX)[1:]:
        cuts = np.array(start) + np.outer([0, *sorted(random.uniform(0.1, 0.9, 2)), 1], np.subtract(end, start))
        for piece in zip(cuts, cuts[1:], strict=False):
            model.wall(*piece[:: random.choice([-1, 1])])
    for y in (-0.07, 0.07):  # two leaves, each built around a window
        for a, b, z, height in ((0, 4, 0, 2.7), (4, 6, 0, 0.9), (4, 6, 2.1, 0.6), (6, 12, 0, 2.7)):
            model.wall((a, y), (b, y), z, height, thickness=0.1)
    house = model.imported()
    assert lines(house) == unordered(sides(BOX))
    assert openings(house) == [(1, 4, 2, 1.2)]
    assert "the model has no roof here" in model.text


def test_a_basement_is_left_out_and_tall_walls_stand_on_each_story():
    model = Model(origin=(0, 0, 100))
    for name, z in (("B1", -2.5), ("Footing", -0.4), ("One", 0), ("Plate", 2.6), ("Two", 2.9), ("Roof", 5.5)):
        model.level(name, z)
    model.ring(BOX, z=-2.5, height=2.5, thickness=0.4)
    model.wall(*BOX[:2], height=5.5, openings=[(1, 1, 0, 2), (1.5, 2, 3.8, 5)])
    for side in sides(BOX)[1:]:
        model.wall(*side, height=5.5)
    model.wall((4, 0), (4, 8), height=2.6)
    house = model.imported()
    assert house["story_height"] == [2.9, 2.6]
    assert lines(house) == lines(house, story=2) == unordered(sides(BOX))
    assert (len(lines(house, "partition")), lines(house, "partition", 2)) == (1, [])
    assert openings(house) == [(1, 1, 1, 2), (2, 1.5, 2, 1.2)]
    assert "LEFT OUT: level 'B1', taken for a basement" in model.text


def test_a_wing_has_its_own_block_and_a_wall_is_cut_where_it_goes_indoors():
    model = Model()
    model.ring(BOX)
    model.ring(BOX, z=2.7, thickness=0.15)
    for side in (((12, 0), (18, 0)), ((18, 0), (18, 5)), ((18, 5), (12, 5))):
        model.wall(*side)
    model.wall((0, 8), (0, 12), name="garden")
    model.wall((3, 3), (6, 3), height=1, name="counter")
    a, b, c, d = ((x, y, 5.4) for x, y in BOX)
    west, east = (4, 4, 8.4), (8, 4, 8.4)
    model.roof([a, b, east, west], [b, c, east], [c, d, west, east], [d, a, west])
    house = model.imported()
    assert lines(house) == unordered(sides(ELL))
    assert lines(house, "partition") == [[(12, 0), (12, 5)]]
    assert [(b["from"], b["to"], b["stories"]) for b in house["blocks"]] == [
        ([0, 0], [12, 8], 2),
        ([12, 0], [18, 5], 1),
    ]
    assert [house["blocks"][0]["roof"][key] for key in ("shape", "pitch", "ridge")] == ["hip", "9:12", "x"]
    assert "LEFT OUT: wall 'garden'" in model.text and "LEFT OUT: wall 'counter'" in model.text


def test_an_angled_wall_and_one_that_turns_a_corner():
    model, corners = Model(), [(0, 0), (12, 0), (12, 6), (10, 8), (0, 8)]
    bent = [(-0.1, -0.1), (12, -0.1), (12, 0.1), (0.1, 0.1), (0.1, 8), (-0.1, 8)]
    model.add("IfcWall", ObjectPlacement=model.building, Representation=model.prism(bent, 2.7, model.axes()))
    for side in sides(corners)[1:-1]:
        model.wall(*side)
    assert lines(model.imported()) == unordered(sides(corners))


def test_an_open_side_is_marked():
    model = Model()
    for side in sides(BOX)[1:]:
        model.wall(*side)
    assert lines(model.imported()) == unordered(sides(BOX)[1:])
    assert "its walls do not close" in model.text


def test_names_stay_text_and_unique():
    model, name = Model(), 'a"\\ Süd 🏠\n[[table]]\x7f'
    for side, each in zip(sides(BOX), (name, name, None, "wall"), strict=True):
        model.wall(*side, name=each)
    model.wall((3, 3), (6, 3), height=1, name="low\nseed = 5")
    names = [wall["name"] for wall in model.imported()["walls"]]
    assert names == ['a"\\ Süd 🏠 [[table]]', 'a"\\ Süd 🏠 [[table]] (2)', "wall", "wall (2)"]
    assert "seed" not in tomllib.loads(model.text)


def test_the_check_warns_until_the_import_is_reviewed():
    model = Model()
    model.ring(BOX)
    model.imported()
    alone = {key: value for key, value in tomllib.loads(model.text).items() if key not in ("climate", "loads")}
    check = bracewise.table("check", study=alone, db=None)
    assert any("unreviewed import" in warning for warning in check.warnings)
    assert "unreviewed import" in check.render("html")
    del alone["house"][0]["unreviewed"]
    check = bracewise.table("check", study=alone, db=None)
    assert "unreviewed" not in check.render("html") + "".join(check.warnings)


def test_a_study_that_does_not_run_is_kept_and_says_why():
    model = Model()
    model.ring(BOX, height=13 * 3)
    for story in range(13):
        model.level(str(story), 3 * story)
    model.file.write("tower.ifc")
    done = cli("import", "tower.ifc")
    assert done.returncode == 2 and "until you mend" in done.stderr and "stories" in done.stderr
    assert Path("tower.toml").exists()


def test_bad_input_loses_nothing(monkeypatch):
    def refusal(*arguments):
        done = cli("import", *arguments)
        assert done.returncode == 2
        return done.stderr

    model = Model()
    model.file.write("empty.ifc")
    model.ring(BOX)
    model.file.write("house.ifc")
    whole = Path("house.ifc").read_bytes()
    Path("cut.ifc").write_bytes(whole[:-500])
    Path("house.toml").write_text("mine")
    assert "--force" in refusal("house.ifc")
    assert "the model itself" in refusal("house.ifc", "-o", "house.ifc", "--force")
    assert "cut short" in refusal("cut.ifc", "-o", "house.toml", "--force")
    assert "no wall" in refusal("empty.ifc")
    assert "no IFC file" in refusal("house.toml", "-o", "other.toml")
    assert "no such file" in refusal("missing.ifc")
    assert (Path("house.toml").read_text(), Path("house.ifc").read_bytes()) == ("mine", whole)
    monkeypatch.setattr("bracewise.flows.cli.importing.find_spec", lambda name: None)
    assert "[ifc]" in refusal("house.ifc")


@needs_shared
@pytest.mark.parametrize(
    "name, size, partitions, holes, pitch",
    [("AC20-FZK-Haus", (11.7, 9.7), 5, 14, "6.93:12"), ("IfcOpenHouse_IFC4", (9.64, 5), 0, 4, "12:12")],
)
def test_real_models_import_and_run(name, size, partitions, holes, pitch):
    assert cli("import", SHARED / "data" / "plans" / f"{name}.ifc", "-o", "house.toml").returncode == 0
    house = tomllib.loads(Path("house.toml").read_text(encoding="utf-8"))["house"][0]
    assert lines(house) == unordered(sides([(0, 0), (size[0], 0), size, (0, size[1])]))
    assert (len(lines(house, "partition")), len(openings(house))) == (partitions, holes)
    assert house["blocks"][0]["roof"]["pitch"] == pitch
    assert 0 < bracewise.run("house.toml", trials=2000, db=None).house_verdicts.probability.iloc[0] < 1


def test_a_half_wall_is_no_bracing_and_walls_may_start_on_the_foundation():
    model = Model()
    for name, z in (("Foundation", -0.6), ("One", 0), ("Two", 2.7)):
        model.level(name, z)
    model.wall((0, 0), (8, 0), z=-0.6, height=3.3)
    model.wall((8, 0), (12, 0), height=1)
    for side in sides(BOX)[1:]:
        model.wall(*side, z=-0.6, height=3.3)
    model.ring(BOX, z=2.7)
    house = model.imported()
    assert house["story_height"] == [2.7, 2.7]
    assert openings(house) == [(1, 8, 4, 2.7)]


@pytest.mark.parametrize("seed", range(6))
def test_any_stepped_outline_comes_back(seed):
    random = np.random.default_rng(seed)
    xs = [0, *np.cumsum(random.uniform(1.5, 6, 4)).round(2)]
    depths = (4 + random.permutation(4) * random.uniform(0.5, 2)).round(2)
    steps = [(float(x), float(depth)) for at, depth in enumerate(depths) for x in xs[at : at + 2]]
    corners = [(0, 0), *steps, (float(xs[-1]), 0)]
    model = Model(str(random.choice(list(METRES))), degrees=random.uniform(-44, 44), origin=random.uniform(-99, 99, 3))
    for side in sides(corners):
        model.wall(*side, thickness=0.2, short=random.choice([-0.1, 0, 0.1]))
    house = model.imported("--units", "si")
    assert lines(house) == unordered(sides(corners))
    covered = sum(np.prod(np.subtract(block["to"], block["from"])) for block in house["blocks"])
    assert covered == pytest.approx(np.diff(xs) @ depths, rel=1e-3)


def test_a_damaged_file_is_never_read_in_silence():
    model = Model()
    model.ring(BOX)
    model.imported()
    assert "damaged" not in model.text
    rows = Path("house.ifc").read_text().splitlines()
    rows.remove([row for row in rows if "IFCPRODUCTDEFINITIONSHAPE" in row][-1])
    Path("damaged.ifc").write_text("\n".join(rows))
    assert "damaged in the file" in cli("import", "damaged.ifc").stdout
    assert "LEFT OUT: whatever is damaged" in Path("damaged.toml").read_text()
