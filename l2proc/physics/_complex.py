"""Complex arithmetic in forms that compile to quick code."""

import numpy as np

from l2proc.arrays import Complex, Real
from l2proc.compiled import jitable


@jitable
def power(amplitude: Complex) -> Real:
    """The squared modulus."""
    return amplitude.real * amplitude.real + amplitude.imag * amplitude.imag


@jitable
def reciprocal(value: Complex) -> Complex:
    """1/value in real arithmetic, which compiles to faster code than complex division."""
    scale = 1.0 / power(value)
    return value.real * scale - 1j * (value.imag * scale)


@jitable
def decaying_root(value: Complex) -> Complex:
    """The square root with a positive imaginary part, of a value that has no negative one."""
    modulus = np.sqrt(power(value))
    return np.sqrt(0.5 * (modulus + value.real)) + 1j * np.sqrt(0.5 * (modulus - value.real))
