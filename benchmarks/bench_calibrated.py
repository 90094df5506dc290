"""A calibrated table of 90 cells beside one run of the colonial, and what each credit finds about the IRC."""

from statistics import NormalDist

from measure import best_times

import bracewise
from bracewise.examples import EXAMPLES

if __name__ == "__main__":
    seconds = best_times(
        2,
        colonial=lambda: bracewise.run(EXAMPLES / "colonial.toml", db=None),
        table=lambda: bracewise.table("calibrated", db=None),
    )
    print(f"90 cells over one run of the colonial: {seconds['table'] / seconds['colonial']:.1f}   {seconds}")
    for credit in ("none", "finishes", "partitions"):
        rows = bracewise.table("calibrated", credit=credit, db=None).frame
        print(
            f"{credit:11} length over print {rows.length_ft.sum() / rows.printed_ft.sum():.2f}; "
            f"print is {rows.printed_is.value_counts().to_dict()}, with beta {rows.printed_beta.min():.2f} to "
            f"{rows.printed_beta.max():.2f} for a goal of {-NormalDist().inv_cdf(rows.goal_probability[0]):.2f}; "
            f"error to {rows.error_ft.max():.2f} ft; no bias moves "
            f"{(rows.unbiased_ft - rows.length_ft).abs().max():g} ft"
        )
