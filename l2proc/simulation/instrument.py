"""What a real radiometer adds: calibration errors, noise, interference and faulty scans."""

import numpy as np

from l2proc.arrays import Array
from l2proc.simulation.scenario import Scenario

CHANNELS = ("tb_v", "tb_h", "tb_3", "tb_4")

_RFI_SHARE = 0.005  # of samples at which a burst begins
_RFI_KELVIN = (1.0, 300.0)
_LONGEST_BURST = 8  # samples: one footprint's passage
_BAD_SCAN_SHARE = 0.01
_BAD_SCAN_KELVIN = (2.0, 10.0)


def calibration_error(scan_angle: Array, scenario: Scenario) -> Array:
    """Errors in the four Stokes parameters, in the surface's basis."""
    turn, none = np.radians(scan_angle), np.zeros(scan_angle.shape)
    vertical = scenario.offsets[0] + scenario.ripple * np.sin(turn)
    horizontal = scenario.offsets[1] + scenario.ripple * np.cos(2.0 * turn)
    return np.stack([vertical, horizontal, none, none])


def add_noise(fields: dict[str, Array], nedt: float, random: np.random.Generator) -> None:
    """White noise. A correlation channel has √2 times that of V or H."""
    for name, factor in zip(CHANNELS, np.sqrt([1.0, 1.0, 2.0, 2.0]), strict=True):
        fields[name] += factor * nedt * random.standard_normal(fields[name].shape)


def add_faults(fields: dict[str, Array], random: np.random.Generator) -> None:
    """Bursts of interference of any polarisation, and offset scans.

    Their sizes in K are recorded as `rfi`, the larger of V and H, and as `scan_offset`.
    """
    scans, samples = shape = fields["tb_v"].shape
    stokes = np.zeros((4, *shape))
    for scan, sample in np.argwhere(random.random(shape) < _RFI_SHARE):
        strength = np.exp(random.uniform(*np.log(_RFI_KELVIN)))
        polarised = random.standard_normal(3)
        q, u, v = random.random() * polarised / np.linalg.norm(polarised)
        burst = slice(sample, sample + random.integers(1, _LONGEST_BURST + 1))
        stokes[:, scan, burst] += strength * np.array([[1.0 + q], [1.0 - q], [2.0 * u], [2.0 * v]])
    offset = random.uniform(*_BAD_SCAN_KELVIN, scans) * random.choice([-1.0, 1.0], scans)
    offset *= random.random(scans) < _BAD_SCAN_SHARE
    fields["rfi"] = stokes[:2].max(axis=0)
    fields["scan_offset"] = np.repeat(offset[:, None], samples, axis=1)
    stokes[:2] += fields["scan_offset"]
    for name, fault in zip(CHANNELS, stokes, strict=True):
        fields[name] += fault
