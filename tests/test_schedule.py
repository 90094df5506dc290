"""Input as people have it: schedules, lengths, letter case, encodings, and what `init` writes."""

import csv
import json
import random
import tomllib
from pathlib import Path

import jsonschema
import openpyxl
import pandas as pd
import pytest
from built_houses import box, opening, study, wall, warnings_of
from support import EXAMPLES

import bracewise
from bracewise.common.lengths import length_in
from bracewise.flows.cli.studies import init
from bracewise.flows.job import load_job, table_job
from bracewise.flows.study import read_study
from bracewise.flows.study_files import files_of
from bracewise.flows.study_schema import study_schema

WALLS = """Wohnhaus Müller;;;;;;
;;;;;;
 Name ;X1;Y1;X2;Y2;Method;Hold-downs;Notes
south;0;0;42'-6";0;cs-wsp;;Süd
north;0;"26' 3""\";42,5;26 ft 3 in;Cs-Wsp;ja;
west ;0;0;0;26,25;wsp;;
east;42’-6”;0;42'-6";26'-3";CS-WSP;-;
;;;;;;
"""
OPENINGS = "Wall;At;Width (in);Height\nSouth;3'-4 1/2\";36;6,75\nwest;10;40 1/2;1524 mm\n"
CLEAN = [
    wall("south", [0, 0], [42.5, 0], method="CS-WSP", openings=[opening(3.375, 3, 6.75)]),
    wall("north", [0, 26.25], [42.5, 26.25], method="CS-WSP", hold_downs=True),
    wall("west", [0, 0], [0, 26.25], method="WSP", openings=[opening(10, 3.375, 5)]),
    wall("east", [42.5, 0], [42.5, 26.25], method="CS-WSP"),
]
HEAD = "Name,X1,Y1,X2,Y2,Method"


def housed(walls, **keys):
    return study(box() | {"walls": walls} | keys)


def saved(text=WALLS, encoding="utf-8"):
    Path("walls.csv").write_text(text, encoding=encoding, newline="\r\n")
    Path("openings.csv").write_text(OPENINGS, encoding=encoding)
    return housed("walls.csv", openings="openings.csv")


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in csv.reader(text.splitlines(), delimiter=";"):
            sheet.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save("house.xlsx")
    return housed("house.xlsx")


def refused(source):
    with pytest.raises(bracewise.InputError) as error:
        read_study(source)
    return str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_a_european_schedule_is_the_clean_study(encoding):
    assert read_study(saved(encoding=encoding)) == read_study(housed(CLEAN))


def test_it_gives_the_same_result_is_hashed_and_repeats_without_its_files():
    clean, run = (bracewise.run(source, trials=500) for source in (housed(CLEAN), saved()))
    hashed = json.loads(run.frames["runs"].input_hashes.iloc[0])
    assert {Path(name).name for name in hashed} == {"walls.csv", "openings.csv"}
    Path("walls.csv").unlink()
    for result in (run, bracewise.repeat(run.run_id)):
        pd.testing.assert_series_equal(
            result.wall_failure.probability, clean.wall_failure.probability, check_exact=True
        )


def test_a_workbook_brings_its_other_sheets():
    assert read_study(workbook(Doors=OPENINGS, Plan=WALLS)) == read_study(housed(CLEAN))
    assert "sheet 'Openings': has no table of openings" in refused(workbook(Walls=WALLS, Openings="Wand;Breite\na;1"))
    assert "both hold walls" in refused(workbook(A=WALLS, B=WALLS))
    assert "say which openings" in refused(
        housed({"file": workbook(A=WALLS, B=WALLS, C=OPENINGS) and "house.xlsx", "sheet": "a"})
    )


@pytest.mark.parametrize("seed", range(10))
def test_any_unit_in_a_heading_or_a_row_of_units(seed):
    rng = random.Random(seed)
    mm = [rng.randrange(1000, 30000) for _ in range(4)]
    unit, scale = rng.choice([("mm", 1), ("cm", 10), ("metres", 1000)])
    names = ["X1", "y1", "X 2", "Y2"]
    head = rng.choice(
        [";".join(f"{name} [{unit}]" for name in names), ";".join(f"{name}_{unit}" for name in names), None]
    )
    head = f"Wall;System;{head}" if head else f"Wall;System;{';'.join(names)}\n;;{';'.join([unit] * 4)}"
    Path("w.csv").write_text(f"{head}\na;WSP;" + ";".join(f"{each / scale:.4f}".replace(".", ",") for each in mm))
    (read,) = read_study(housed("w.csv") | {"units": rng.choice(["us", "si"])}).house[0].walls
    assert (*read.start, *read.end) == pytest.approx([each / 304.8 for each in mm], rel=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f'{HEAD}\na,0,0,"1,250",0,WSP', "row 2, column 'X2': '1,250' may have a decimal mark or a thousands"),
        ("Name;X1;Y1;X2 (mm);Y2;Method\na;0;0;12.500;0;WSP", "'12.500' may have a decimal mark"),
        ("Name,X1 (yd),Y1,X2,Y2,Method\na,0,0,9,0,WSP", "column 'X1 (yd)' has an unknown unit"),
        (f"{HEAD},Sheating\na,0,0,9,0,WSP,x", "unknown column 'Sheating'. Did you mean 'Sheathing'?"),
        (f"{HEAD},method\na,0,0,9,0,WSP,GB", "two columns for Method"),
        (f"{HEAD}\na,0,0,9,5,0,WSP", "has 7 cells under a header of 6"),
        (f"{HEAD}\na,0,,9,0,WSP", "row 2, column 'Y1': is empty"),
        (f"{HEAD}\na,0,0,0,0,WSP", "row 2: wall 'a': has no length"),
        (f'{HEAD},Braced\na,0,0,30,0,WSP,"20,16"', "may be one length or two"),
        (f"{HEAD}\n", "has no walls under its headings"),
        ("a,b\n1,2", "has no table of walls"),
    ],
)
def test_a_bad_schedule(text, message):
    Path("w.csv").write_text(text)
    assert message in (told := refused(housed("w.csv")))
    assert told.startswith("w.csv") and "\n" not in told


def test_all_mistakes_come_at_once_and_each_once():
    Path("w.csv").write_text(f"{HEAD},Finish\na,0,0,9'-13\",0,WSP\nb,0,0,0,9,WPS\nc,0,9,9,9,WSP,stuco\nb,9,0,9,9,GB")
    Path("o.csv").write_text("Wall,At,Width,Height\nz,1,2,3\nc,1,-2,3")
    told = refused(housed("w.csv", openings="o.csv", diaphragm="stiff") | {"trails": 5, "sead": 2})
    places = ["row 2, column 'X2'", "row 3, column 'Method'", "row 4, column 'Finish'", "row 5, column 'Name'"]
    places += ["o.csv, row 2, column 'Wall'", "o.csv, row 3, column 'Width'", "'stiff'", "'trails'", "'sead'"]
    assert told.startswith("9 mistakes:")
    assert [place for place in places if place not in told] == []


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("42'-6\"", 510),
        ("9' 6\"", 114),
        ("6 ft 8 in", 80),
        ("3'-4 1/2\"", 40.5),
        ("3’-4½”", 40.5),
        ("2,54 Metres", 100),
    ],
)
def test_lengths(text, inches):
    assert length_in("in", text) == inches


def test_a_typed_length_in_an_si_study_is_the_plain_number():
    typed, plain = (read_study(housed(CLEAN, story_height=height) | {"units": "SI"}) for height in ("2400 mm", 2.4))
    assert typed == plain
    assert plain.house[0].story_height == pytest.approx(7.874016)


def test_choices_take_any_case_and_an_exact_match_wins():
    def typed(case):
        walls = [*CLEAN[1:], CLEAN[0] | {"method": case("CS-WSP"), "finish": case("stucco")}]
        roof = {"pitch": 20, "ridge": case("x"), "connection": case("clip")}
        tables = [{"kind": case("seismic"), "sdc": [case("D0")], "systems": [case("gypsum"), case("PCP")]}]
        more = {"table": tables, "systems": {"mine": {"like": case("wsp")}}}
        return read_study(housed(walls, roof=roof, bracing=case("random"), diaphragm=case("plate")) | more)

    assert typed(str.swapcase) == typed(str)
    walls = [wall(name, [0, n], [9, n], system=name) for n, name in enumerate(["WSP", "wsp", "GYPSUM"])]
    read = read_study(housed(walls) | {"systems": {"WSP": {"like": "gypsum"}}})
    assert [each.system for each in read.house[0].walls] == ["WSP", "wsp", "gypsum"]
    (table,) = table_job("Wind", {"systems": ["WSP", "wsp", "Gypsum"], "exposure": "b"}, None, "SI").study.table
    assert (table.systems, table.exposure) == (("WSP", "wsp", "gypsum"), "B")


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_study_in_any_encoding(encoding):
    Path("s.toml").write_text('name = "Müller’s"\n', encoding=encoding, newline="\r\n")
    assert read_study("s.toml").name == "Müller’s"


@pytest.mark.parametrize(
    ("changed", "warning"),
    [
        ({"to": [42.5, 24.25]}, "their ends are 2 ft apart"),
        ({"to": [42.5, 36.25]}, "'east' and 'north' miss their corner"),
        ({"openings": [opening(1, 24)]}, "the line of 'east' is 91% opening"),
    ],
)
def test_unlikely_walls_are_named_even_by_a_lone_check(changed, warning):
    assert warnings_of(box() | {"walls": CLEAN}) == []
    house = box() | {"walls": [*CLEAN[:3], CLEAN[3] | changed]}
    for source in ({"house": [house]}, study(house)):
        assert sum(warning in line for line in bracewise.table("check", study=source, trials=200).warnings) == 1


@pytest.mark.parametrize(("speed", "doubts"), [(51, ["looks like m/s"]), (90, ["about 116 mph"]), (115, [])])
def test_unlikely_speeds(speed, doubts):
    job = load_job({"house": [box() | {"walls": CLEAN}], "table": [{"kind": "check", "speeds": speed}]})
    assert all(doubt in line for doubt, line in zip(doubts, job.warnings, strict=True))


def test_the_schema_takes_what_init_writes_and_refuses_slips():
    init(Path())
    schema = json.loads(Path("bracewise.schema.json").read_text())
    assert schema == study_schema()
    jsonschema.Draft7Validator.check_schema(schema)
    validator, written = jsonschema.Draft7Validator(schema), list(Path().glob("*.toml"))
    assert len(written) > len(list(EXAMPLES.glob("*.toml")))
    for path in written:
        assert path.read_text("utf-8").startswith("#:schema ./bracewise.schema.json\n")
        validator.validate(tomllib.loads(path.read_text("utf-8")))
    for height in ("42'-6\"", "6 ft 8 in", "3’-4½”", ["2400 mm", 8]):
        validator.validate({"house": [box() | {"story_height": height, "diaphragm": "PLATE"}]})
    for slip in ({"story_height": "tall"}, {"story_hieght": 9}, {"diaphragm": "stiff"}, {"walls": [{"name": "a"}]}):
        assert not validator.is_valid({"house": [box() | slip]})


def test_the_template_reads_cleanly_and_has_its_lists():
    init(Path())
    job = load_job("from-schedule.toml")
    assert (job.warnings, job.study.house[0].walls[0].end) == ((), (42.5, 0))
    book = openpyxl.load_workbook("walls.xlsx")
    (rule,) = (rule for rule in book["Walls"].data_validations.dataValidation if "F2" in rule.sqref)
    assert {"CS-WSP", "partition"} <= {cell.value for (cell,) in book["Lists"][rule.formula1.partition("!")[2]]}


def test_the_files_of_a_study_even_a_broken_one():
    text = 'include = ["a.toml", 3, "\\u0000"]\n[[house]]\nwalls = "w.csv"\nopenings = { file = "o.xlsx" }\n'
    Path("s.toml").write_text(text)
    assert [path.name for path in files_of("s.toml")] == ["s.toml", "a.toml", "w.csv", "o.xlsx"]
    Path("s.toml").write_text("[[")
    assert files_of("s.toml") == [Path("s.toml").resolve()]
