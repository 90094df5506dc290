"""Users' text stays text in CSV, workbooks and Markdown."""

import csv
import html
import io
import re

import openpyxl
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from openpyxl.utils.escape import unescape
from support import cli, study

import bracewise
from bracewise.outputs.formats import as_markdown, as_xlsx
from bracewise.outputs.layout import Cell, Grid, Layout
from bracewise.outputs.text import raw_csv, spreadsheet_csv
from bracewise.outputs.workbook import Workbook

FORMULAS = ["=1+1", "+1", "-1+1", "@a", "\t=1", "\r=1", "\n=1", " =1"]


def parsed(text):
    return list(csv.reader(io.StringIO(text, newline="")))


@pytest.mark.parametrize("dtype", ["str", "object", "category"])
def test_csv_guards_text_and_headers(dtype):
    frame = pd.DataFrame({"=a": pd.Series(FORMULAS, dtype=dtype), "n": -1.5})
    assert parsed(spreadsheet_csv(frame)) == [["'=a", "n"], *([f"'{text}", "-1.5"] for text in FORMULAS)]


def test_csv_never_touches_a_number():
    frame = pd.DataFrame({"mixed": [-1, None, -2.5e-9], "text": ["-1", "-.5", "-2e-3"]}, dtype=object)
    assert spreadsheet_csv(frame) == "mixed,text\n-1,-1\n,-.5\n-2.5e-09,-2e-3\n"


@given(st.lists(st.text('a=",\r\n\t'), min_size=2, max_size=2))
@example(["a\r=1", 'a"\r\n'])
def test_a_line_break_never_starts_a_row(row):
    assert parsed(raw_csv(pd.DataFrame([row], columns=row))) == [row, row]


def test_sql_csv_is_guarded_unless_raw():
    bracewise.run(study())
    query = ["sql", "SELECT '=1' AS \"@a\", -2 AS n, -0.5 AS x"]
    assert cli(*query, "--format", "csv").stdout == "'@a,n,x\n'=1,-2,-0.5\n"
    assert cli(*query, "--format", "csv", "--raw").stdout == "@a,n,x\n=1,-2,-0.5\n"
    assert cli(*query, "--raw").returncode == 2


def test_a_workbook_keeps_text():
    book = Workbook()
    book.add_frame("a", pd.DataFrame({"=a": [*FORMULAS, "_x0041_", "a\uffff", float("-inf"), -2]}))
    cells = [cell for (cell,) in openpyxl.load_workbook(io.BytesIO(book.to_bytes())).active]
    assert all(cell.data_type == "s" and cell.quotePrefix for cell in cells[:-4])
    assert [unescape(cells[-4].value), *(cell.value for cell in cells[-3:])] == ["_x0041_", "a ", "-inf", -2]
    layout = Layout("t", [], [Grid("", ["h"], 0, [[Cell("1", 1, other='2"')]])], [])
    assert openpyxl.load_workbook(io.BytesIO(as_xlsx(layout))).active["A4"].number_format == '0" [2"\\""]"'


@given(st.lists(st.sampled_from([*"a1.)-+>#=!|*_`[]<&\\$: \n", "~~", "\r\n", "    ", "---"]), max_size=8).map("".join))
@example("~~a~~\n# b")
@example("1. a")
@example("    - a #")
def test_markdown_shows_the_text_and_nothing_else(text):
    def page(words):
        layout = Layout(words, [words], [Grid(words, [words], 0, [[Cell(words)]])], [words])
        return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(as_markdown(layout))

    def shown(markup):
        return "".join(html.unescape(re.sub("<[^>]*>", "", markup)).split())

    if text.strip():
        assert re.findall("<(?!br)[^>]*>", page(text)) == re.findall("<[^>]*>", page("plain"))
        assert shown(page(text)) == "".join(text.split()) * 6
