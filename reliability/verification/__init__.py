"""Every published figure that Bracewise can recompute, beside its own value."""

import pandas as pd

from . import as_built, code_tables, collapse, earth_block, myers, wall_factors


def verify() -> pd.DataFrame:
    """A row for each figure. A difference without a reason is a fault."""
    return pd.DataFrame(
        [
            row
            for source in (as_built, myers, code_tables, wall_factors, collapse, earth_block)
            for row in source.comparisons()
        ]
    )
