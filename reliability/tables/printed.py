"""The printed counterparts of our tables, with the same columns."""

import pandas as pd

from ...common.errors import InputError
from ..irc.tables import CATEGORIES_D, COLUMNS
from ..published import published
from .methods import barred

SYSTEMS = {"gb": "GB", "gypsum": "GB", "wsp": "WSP", "cs-wsp": "CS-WSP"}


def _strawbale(name: str, keys: list[str]) -> pd.DataFrame:
    """A printed column such as c1_c2_d1_ft serves each system that it names."""
    table = published(name).melt(keys, var_name="system", value_name="length_ft").assign(stories_above=0)
    table["system"] = [[f"strawbale-{type_}" for type_ in column.split("_")[:-1]] for column in table.system]
    return table.explode("system")


def _irc(table: pd.DataFrame, hazard: str) -> pd.DataFrame:
    """A column for each group of methods becomes rows for each method and system."""
    keys, each = table[[column for column in table if column not in ("gb_ft", "wsp_ft", "cs_wsp_ft")]], []
    for name, method in (SYSTEMS | {method: method for method in COLUMNS}).items():
        rows = keys.assign(system=name, length_ft=table[f"{getattr(COLUMNS[method], hazard).replace('-', '_')}_ft"])
        if (method, hazard) == ("BV-WSP", "seismic"):
            veneer = published("irc_veneer_lengths")[[*keys, "length_ft"]].assign(system=name)
            rows = pd.concat([rows[~rows.sdc.isin(CATEGORIES_D)], veneer], ignore_index=True)
        allowed = [not barred(method, row["stories_above"], row.get("sdc")) for row in rows.to_dict("records")]
        each.append(rows.assign(length_ft=rows.length_ft.where(allowed)))
    return pd.concat(each)


def printed_table(kind: str) -> pd.DataFrame:
    if kind in ("wind", "calibrated"):
        irc = pd.concat([published("irc_wind_lengths_95"), published("irc_wind_lengths")], ignore_index=True)
        strawbale = _strawbale("strawbale_wind_lengths", ["speed_mph", "spacing_ft"])
        return pd.concat([_irc(irc, "wind"), strawbale]).assign(speed_basis="ultimate")
    if kind in ("seismic", "calibrated-seismic"):
        strawbale = _strawbale("strawbale_seismic_lengths", ["sdc", "line_length_ft"])
        return pd.concat([_irc(published("irc_seismic_lengths"), "seismic"), strawbale])
    if kind == "irc":
        raise InputError("the irc table is the printed one. Leave out --against, or name an earlier run.")
    if kind == "nailing":
        return published("myers_nailing").assign(speed_mph=80, spacing_ft=35, line_length_ft=25)
    if kind == "pressure":
        return published("myers_pressures").assign(speed_mph=80)
    if kind == "shear":
        return published("strawbale_shears")
    raise InputError(f"the {kind} table has no printed counterpart. Compare it with an earlier run.")
