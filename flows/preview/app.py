"""The preview's routes. None takes a path: the study and the database are those of the command line."""

import asyncio
import secrets
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from pydantic import BaseModel

from ...common.errors import InputError, suggest
from ...common.units import UnitSystem
from ...outputs import history, store
from ...outputs.blocks import Block
from ...outputs.formats import templates
from ...outputs.house_view import HouseView, check_blocks, drawing_blocks, wall_blocks
from ...outputs.report import report_html
from ...outputs.table_result import TableResult
from ...reliability.tables.specs import KINDS, ResultsTable
from ...reliability.walls.catalogue import built_in
from .. import api
from ..browser_guard import App, guarded
from .follower import Follower, State, told
from .forms import form_of, options_of

SCRIPTS = ("page", "house", "tables", "runs")
FORMATS = {"text": "txt", "csv": "csv", "md": "md", "html": "html", "xlsx": "xlsx"}
TABLES_KEPT, HOLD_S, GLANCE_S = 20, 1.0, 0.02
# Were a name ever to get into a page as markup, it could still run nothing and reach nowhere.
POLICY = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; img-src data:"
PAGE_HEADERS = {"Content-Security-Policy": f"{POLICY}; base-uri 'none'; form-action 'none'"}


class TableOrder(BaseModel):
    kind: str
    options: dict[str, str] = {}
    units: UnitSystem | None = None
    with_study: bool = True
    record: bool = False


def _html(blocks: Iterable[Block]) -> str:
    return str(templates().get_template("macros.html").module.show(list(blocks)))  # type: ignore[attr-defined]


def _view(state: State, label: str) -> HouseView | None:
    views = state.draft.houses if state.draft else []
    return next((view for view in views if view.label == label), views[0] if views else None)


def _add_house(app: FastAPI, follower: Follower) -> None:
    @app.get("/api/state")
    async def state(after: int = -1) -> dict[str, Any]:
        """Held until there is news, or for a moment."""
        for _ in range(round(HOLD_S / GLANCE_S)):
            if follower.state.version != after:
                break
            await asyncio.sleep(GLANCE_S)
        now = follower.state
        verdict, warnings = now.verdict, now.draft.warnings if now.draft else []
        return {
            "version": now.version,
            "drawn": now.drawn,
            "mistakes": now.mistakes,
            "warnings": warnings,
            "verdict": {
                "status": verdict.status,
                "html": _html(verdict.blocks),
                "warnings": [line for line in verdict.warnings if line not in warnings],
                "final": verdict.final,
            },
        }

    @app.get("/api/house")
    def house(label: str = "") -> dict[str, Any]:
        now = follower.state
        view, study = _view(now, label), now.draft.study if now.draft else None
        return {
            "labels": [each.label for each in now.draft.houses] if now.draft else [],
            "label": view.label if view else "",
            "units": study.units if study else "us",
            "systems": list(study.catalogue if study else built_in()),
            "passes": bool(view.checked.about.passes) if view and view.checked else None,
            "check": _html(check_blocks(view) if view else ["The study has no house to draw."] * bool(study)),
            "drawings": _html(drawing_blocks(view)) if view else "",
        }

    @app.get("/api/wall")
    def wall(story: int, name: str, label: str = "") -> dict[str, str]:
        if not (view := _view(follower.state, label)):
            raise InputError("the study has no house to draw.")
        return {"html": _html(wall_blocks(view, story, name))}


def _add_tables(app: FastAPI, follower: Follower, db: Path) -> None:
    made: dict[str, tuple[str, TableResult]] = {}

    @app.get("/api/forms/{kind}")
    def form(kind: str) -> list[dict[str, Any]]:
        tables = draft.study.table if (draft := follower.state.draft) else ()
        own = next((table for table in tables if table.kind == kind == "check"), None)  # `api.table` starts from it
        return [control | {"choices": list(control["choices"])} for control in form_of(kind, own)]

    @app.post("/api/tables")
    def table(order: TableOrder) -> dict[str, Any]:
        options = options_of(order.kind, order.options)
        stored = "from_run" in options or (issubclass(KINDS[order.kind], ResultsTable) and not order.with_study)
        if not order.record and (stored or options.get("against", "printed") != "printed"):
            raise InputError("a table that draws on a stored run is recorded beside it. Tick “Record it as a run”.")
        source = follower.path if order.with_study else None
        result = api.table(order.kind, study=source, db=db if order.record else None, units=order.units, **options)
        made[token := secrets.token_hex(8)] = order.kind, result
        for old in list(made)[:-TABLES_KEPT]:
            made.pop(old, None)
        downloads = {extension: f"/api/tables/{token}/{style}" for style, extension in FORMATS.items()}
        return {"page": result.render("html"), "warnings": result.warnings, "downloads": downloads}

    @app.get("/api/tables/{token}/{style}")
    def download(token: str, style: str) -> Response:
        if token not in made:
            raise InputError("that table is no longer held. Make it again.")
        if style not in FORMATS:
            raise InputError(f"unknown format '{style}'. {suggest(style, FORMATS)}")
        kind, result = made[token]
        content = result.to_xlsx() if style == "xlsx" else f"{result.render(style)}\n".encode()
        saved_as = {"Content-Disposition": f'attachment; filename="bracewise-{kind}.{FORMATS[style]}"'}
        return Response(content, media_type="application/octet-stream", headers=saved_as)


def _add_runs(app: FastAPI, study: Path, db: Path) -> None:
    @app.get("/api/runs")
    def runs() -> list[dict[str, str]]:
        return [
            {"id": run.run_id, "study": run.study, "started": f"{run.started_at:%Y-%m-%d %H:%M}", "status": run.status}
            | {"error": run.error if isinstance(run.error, str) else ""}
            for run in (api.runs(db=db).itertuples() if store.exists(db) else ())
        ]

    @app.post("/api/runs")
    def record() -> dict[str, str]:
        return {"id": api.run(study, db=db).run_id}

    @app.get("/runs/{run_id}")
    def report(run_id: str) -> Response:
        frames = history.read_results(db, run_id)
        return HTMLResponse(report_html(frames), headers=PAGE_HEADERS)


def preview_app(follower: Follower, db: Path) -> App:
    app = FastAPI(openapi_url=None)  # FastAPI's own pages load from outside hosts
    scripts = {name: Path(__file__).with_name(f"{name}.js").read_bytes() for name in SCRIPTS}

    def refusal(_: Request, error: Exception) -> Response:
        return JSONResponse({"error": told(error)}, 400)

    for kind in (InputError, OSError):
        app.add_exception_handler(kind, refusal)

    @app.get("/")
    def page() -> Response:
        names = {"title": f"{follower.path.name}: Bracewise", "study": follower.path.name, "db": db.name}
        return HTMLResponse(templates().get_template("preview.html").render(**names, kinds=KINDS), headers=PAGE_HEADERS)

    @app.get("/{name}.js")
    def script(name: str) -> Response:
        return Response(
            scripts.get(name), 200 if name in scripts else 404, {"Cache-Control": "no-cache"}, "text/javascript"
        )

    _add_house(app, follower)
    _add_tables(app, follower, db)
    _add_runs(app, follower.path, db)
    return guarded(app)
