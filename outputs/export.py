"""A run as files for other programs."""

import json
from pathlib import Path

import pandas as pd

from ..common.errors import InputError, suggest
from ..common.frames import Frames
from .layout import Layout
from .pending import write_parquet
from .text import spreadsheet_csv

FORMATS = ("csv", "parquet", "xlsx", "geojson")


def _workbook(frames: Frames) -> bytes:
    from .workbook import Workbook

    book = Workbook()
    for view, frame in frames.items():
        if view != "trials":  # more rows than a sheet is good for
            book.add_frame(view, frame.drop(columns="layout", errors="ignore"))
    for table in frames.get("tables", pd.DataFrame()).itertuples():
        book.add_layout(f"table {table.table_id} {table.kind}", Layout.from_json(table.layout))
    return book.to_bytes()


def _geojson(frames: Frames) -> str:
    """A point for each row of `site_risk` (RFC 7946): flat properties are what a GIS can filter and colour by."""
    if "site_risk" not in frames:
        raise InputError("GeoJSON holds the risk at each site, and this run has no `sites`. Name a run that has.")
    rows, features = frames["site_risk"], []
    for row in rows.astype(object).where(rows.notna(), None).to_dict("records"):
        place = [row["longitude"], row["latitude"]]
        point = None if None in place else {"type": "Point", "coordinates": place}
        features.append({"type": "Feature", "geometry": point, "properties": row})
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False, allow_nan=False)


def export_run(frames: Frames, style: str, output: Path) -> None:
    """One workbook, one GeoJSON file, or a folder with a file for each view."""
    if style not in FORMATS:
        raise InputError(f"unknown format '{style}'. {suggest(style, FORMATS)}")
    if style == "geojson":
        output.write_text(_geojson(frames), encoding="utf-8")
        return
    if style == "xlsx":
        output.write_bytes(_workbook(frames))
        return
    if output.is_file() or any(output.glob(f"*.{style}")):  # files of two runs must not mix
        raise InputError(f"{output}: is a file, or already holds {style} files. Name a new folder.")
    output.mkdir(parents=True, exist_ok=True)
    if style == "parquet":
        write_parquet(frames, output)
    else:
        for view, frame in frames.items():
            (output / f"{view}.csv").write_text(spreadsheet_csv(frame), encoding="utf-8", newline="")
