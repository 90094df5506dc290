"""The manual's commands, study snippets and links."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
import typer
from support import EXAMPLES, ROOT

from bracewise.flows.cli.common import app
from bracewise.flows.job import check_job
from bracewise.flows.study import read_study
from bracewise.flows.work import Job

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# These need the network, a server or the reader's own files, and have tests of their own. Here they are only parsed.
ELSEWHERE = re.compile(r"\b(serve|preview|fetch|import|prune)\b|--dask|--near|USW0|stations/|mine\.|surveys/|my-panel")
SITES = "site,latitude,longitude,v700_mph\nErie,42.1,-80.2,110\n"
FILES = {
    "sites.csv": SITES,
    "walls.csv": "Name,X1,Y1,X2,Y2,Method\ns,0,0,30,0,GB\ne,30,0,30,24,GB\nn,0,24,30,24,GB\nw,0,0,0,24,GB\n",
    "openings.csv": "Wall,At,Width,Height\ns,10,4,5\n",
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S)


def with_blocks(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda page: page.name)


def invoke(*arguments):
    return typer.main.get_command(app).main(list(arguments), "bracewise", standalone_mode=False)


@pytest.fixture(autouse=True)
def _the_readers_folder():
    for folder in (".", "studies"):
        shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__*"))
    for name, text in FILES.items():
        Path(name).write_text(text)


@with_blocks("sh")
def test_commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines() if line.startswith("bracewise ")]
    if any(re.search(r"--from-run|bracewise risk", line) for line in lines):
        invoke("run", "my-house.toml", "--trials=500")
    for line in lines:
        name, *arguments = shlex.split(line.partition(" && ")[0], comments=True)[1:]
        if ELSEWHERE.search(line):
            assert typer.main.get_command(app).commands[name].make_context(name, arguments), line
            continue
        few_trials = ["--trials=2000"] * (name in ("run", "table"))
        assert invoke(name, *arguments, *few_trials) in (None, int("--strict" in arguments)), line


@with_blocks("python")
def test_python(page):
    for block in blocks(page, "python"):
        exec(block.replace("1_000_000", "1_000"), {})


@with_blocks("toml")
def test_study_snippets(page):
    """Each is laid over the ranch. One with no heading belongs to the section whose keys it has."""
    snippets = blocks(page, "toml")
    for text in ["\n".join(snippets)] if page.name == "house.md" else snippets:
        study, snippet = tomllib.loads(Path("ranch.toml").read_text()), tomllib.loads(text)
        if page.name == "house.md":  # which shows the colonial's first wall alone
            snippet["house"][0]["walls"] += tomllib.loads(Path("colonial.toml").read_text())["house"][0]["walls"][1:]
        if "hurricanes" in snippet:
            snippet = {"climate": {"stations": "stations/", **snippet}}
        if "walls" in snippet:  # the forms of a file's name: only the files may be missing
            with pytest.raises(ValueError, match=r"estate\.xlsx"):
                read_study(study | {"house": [study["house"][0] | snippet]})
        else:
            check_job(Job(read_study(study | snippet)))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)(.*?)\)", page.read_text())):
        assert (path := page.parent / target if target else page).exists(), target
        headings = re.findall(r"^#+ (.*)", path.read_text(), re.M) if anchor else ()
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], anchor
