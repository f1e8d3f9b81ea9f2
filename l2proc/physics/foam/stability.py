"""More foam under unstable air (Reul and Chapron 2003, after Monahan and Woolf 1989)."""

import numpy as np

from l2proc.arrays import Real
from l2proc.compiled import jitable


@jitable
def stability_factors(sea_air_difference: Real) -> tuple[Real, Real]:
    """Crest and static coverage relative to neutral air, for a sea warmer by so many K."""
    return np.exp(0.198 * sea_air_difference), np.exp(0.086 * sea_air_difference)
