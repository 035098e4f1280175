"""A proxy moves each item's prior mean along a straight line: quality = mean + slope · proxy + the rest.

The proxy is in its own sds, and the slope has the same prior as the rest of a quality. So before any score,
their correlation is as likely to be negative as positive, and two times in three it is within ±0.7.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..._support.arrays import Floats

SLOPE_DRAWS = 4000


def standardized(proxy: Mapping[str, float], items: pd.Index, unit: float) -> Floats:
    """NaN where an item has none. It points the way that the scores do, which the sign of `unit` gives."""
    values = np.array([proxy.get(item, np.nan) for item in items])
    given = values[~np.isnan(values)]
    if len(np.unique(given)) < 2:
        raise ValueError("the proxy must tell some items apart, but it has no two different numbers for them")
    return (values - given.mean()) / np.copysign(given.std(), unit)


def correlation(relative_slopes: Floats) -> tuple[float, float, float]:
    """That of proxy and quality, and its 95% interval, from draws of the slope over the sd of the rest."""
    draws = relative_slopes / np.hypot(1, relative_slopes)
    middle, low, high = np.quantile(draws, [0.5, 0.025, 0.975]).tolist()
    return middle, low, high
