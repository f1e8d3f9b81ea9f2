"""Wind-wave spectra.

Every spectrum takes wavenumbers in rad/m and one wind speed at 10 m, and returns the
omnidirectional curvature B0 and its second harmonic B2. With φ measured from the wind, the folded
height spectrum is W(k, φ) = (B0 + B2 cos 2φ)/(2π k⁴), and ∫∫ W k dk dφ is the height variance.
"""

from collections.abc import Callable
from typing import TypeAlias

from l2proc.arrays import Array, Real
from l2proc.physics.waves.durden_vesecky import durden_vesecky
from l2proc.physics.waves.kudryavtsev import kudryavtsev

Spectrum: TypeAlias = Callable[[Real, float], tuple[Array, Array]]

SPECTRA: dict[str, Spectrum] = {"kudryavtsev": kudryavtsev, "durden_vesecky": durden_vesecky}
