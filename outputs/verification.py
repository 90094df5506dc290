"""The published comparisons as text."""

import textwrap

import pandas as pd

from ..reliability.seismic.records import far_field_file
from ..reliability.verification.comparison import AGREES, EXPLAINED, UNEXPLAINED
from .formats import PAGE_WIDTH
from .text import frame_text

NO_RECORDS = 'The collapse margins were not compared. They need the P695 records: pip install ".[p695]"'


def verification_text(rows: pd.DataFrame, everything: bool) -> str:
    blocks = []
    for source, figures in rows.groupby("source", sort=False):
        agree = figures.status == AGREES
        lines = [f"{source}: {agree.sum()} of {len(figures)} agree"]
        listed = figures if everything or len(figures) <= 12 else figures[~agree]
        for (status, reason), group in listed.fillna({"reason": ""}).groupby(["status", "reason"], sort=False):
            lines.append(textwrap.fill(f"{status}. {reason}", PAGE_WIDTH, initial_indent="  ", subsequent_indent="  "))
            lines.append(textwrap.indent(frame_text(group[["item", "computed", "printed"]]), "    "))
        blocks.append("\n".join(lines))
    counts = rows.status.value_counts()
    total = (
        f"{len(rows)} figures: {counts.get(AGREES, 0)} agree, {counts.get(EXPLAINED, 0)} differ for a known reason, "
        f"{counts.get(UNEXPLAINED, 0)} are unexplained."
    )
    return "\n\n".join([*blocks, *([] if far_field_file() else [NO_RECORDS]), total])
