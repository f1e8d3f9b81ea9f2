"""Choosing a dielectric model inside a kernel."""

from l2proc.compiled import jitable
from l2proc.physics.constants import L_BAND
from l2proc.physics.dielectric import MODELS, boutin2023, gw2020, klein_swift, meissner_wentz


def model_number(name: str) -> int:
    """The number by which kernels know a model: a cached kernel cannot take a function."""
    return list(MODELS).index(name)


@jitable
def numbered_model(number: int, salinity: float, temperature: float) -> complex:
    """L-band permittivity by the model that `model_number` gave."""
    if number == 0:
        return gw2020(salinity, temperature, L_BAND)
    if number == 1:
        return klein_swift(salinity, temperature, L_BAND)
    if number == 2:
        return meissner_wentz(salinity, temperature, L_BAND)
    return boutin2023(salinity, temperature, L_BAND)
