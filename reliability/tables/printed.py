"""The printed counterparts of our tables, with the same columns."""

import pandas as pd

from ...common.errors import InputError
from ..published import published


def _strawbale(name: str, keys: list[str]) -> pd.DataFrame:
    """A printed column such as c1_c2_d1_ft serves each system that it names."""
    table = published(name).melt(keys, var_name="system", value_name="length_ft").assign(stories_above=0)
    table["system"] = [[f"strawbale-{type_}" for type_ in column.split("_")[:-1]] for column in table.system]
    return table.explode("system")


def printed_table(kind: str) -> pd.DataFrame:
    if kind == "wind":
        irc = published("irc_wind_lengths").assign(gypsum_ft=lambda table: table.gb_ft)
        irc = irc.melt(["speed_mph", "stories_above", "spacing_ft"], var_name="system", value_name="length_ft")
        irc["system"] = irc.system.str.removesuffix("_ft").str.replace("_", "-")
        return pd.concat([irc, _strawbale("strawbale_wind_lengths", ["speed_mph", "spacing_ft"])]).assign(
            speed_basis="ultimate"
        )
    if kind == "seismic":
        irc = (
            published("irc_seismic_lengths")
            .drop(columns=["gb_ft", "cs_wsp_ft"])
            .rename(columns={"wsp_ft": "length_ft"})
            .assign(system="wsp")
        )
        return pd.concat([irc, _strawbale("strawbale_seismic_lengths", ["sdc", "line_length_ft"])])
    if kind == "nailing":
        return published("myers_nailing").assign(speed_mph=80, spacing_ft=35, line_length_ft=25)
    if kind == "pressure":
        return published("myers_pressures").assign(speed_mph=80)
    if kind == "shear":
        return published("strawbale_shears")
    raise InputError(f"the {kind} table has no printed counterpart. Compare it with an earlier run.")
