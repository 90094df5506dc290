"""The types in which numbers travel between the layers."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]
Frames = Mapping[str, pd.DataFrame]  # results, by the name of their view
