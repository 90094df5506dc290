"""How a published figure is judged, and what `verify` says of those it cannot compare."""

import math

import pandas as pd

from bracewise.outputs import verification
from bracewise.reliability.verification.comparison import compare


def test_a_reason_explains_a_difference_but_not_a_figure_that_failed():
    statuses = [compare("book", "shear", ours, 10, 0.5, "Rounded.").status for ours in (10.4, 11, math.nan, math.inf)]
    assert statuses == ["agrees", "differs", "UNEXPLAINED", "UNEXPLAINED"]


def test_verify_says_when_it_lacks_the_records(monkeypatch):
    rows = pd.DataFrame([compare("book", "shear", 10, 10, 0.5)])
    for file, is_said in (("farfield.hdf5", False), (None, True)):
        monkeypatch.setattr(verification, "far_field_file", lambda file=file: file)
        assert ("were not compared" in verification.verification_text(rows, False)) == is_said
