"""The built-in sky against a survey map, as the sea reflects them over a year of orbits.

python -m studies.builtin_sky sky.nc
"""

import argparse
from pathlib import Path

import numpy as np

from l2proc.geometry import celestial
from l2proc.geometry.time import SECONDS_PER_DAY, to_seconds
from l2proc.kernels.sky_glint import effective_sky
from l2proc.kernels.smoothed_sky import smooth_sky
from l2proc.physics.constants import COSMIC_BACKGROUND
from l2proc.physics.dielectric import gw2020
from l2proc.physics.fresnel import reflectivity
from l2proc.simulation.orbit import scan_geometry
from l2proc.tables.sky import builtin_sky, read_sky_map

WIND_SPEEDS = np.array([0.0, 3.0, 7.0, 15.0])
DAYS = 10593 + np.arange(24) * 15.2  # since 2000: twice a month through 2029


def reflections(sky):
    """The galaxy's glint in K, shaped (wind speed, orbit, V and H, sample)."""
    smoothed = smooth_sky(sky.dec, sky.ra, sky.brightness - COSMIC_BACKGROUND)
    orbits = []
    for day in DAYS:
        scan = scan_geometry(day * SECONDS_PER_DAY, np.arange(0, 791, 8), np.arange(48) / 48)
        seconds, incidence = to_seconds(scan["time"]), scan["incidence_angle"].ravel()
        pointing = scan["lat"], scan["lon"], scan["look_azimuth"], seconds
        axes = celestial.look_axes(*pointing, celestial.precession(seconds[:, 0])).reshape(-1, 3, 3)
        flat = np.array(reflectivity(gw2020(35.0, 293.15), np.cos(np.radians(incidence))))
        winds = ((np.full(len(axes), u), np.full(len(axes), np.nan)) for u in WIND_SPEEDS)
        orbits.append([flat * effective_sky(smoothed, axes, incidence, *wind) for wind in winds])
    return np.swapaxes(orbits, 0, 1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sky_map", type=Path, help="from `l2proc tables sky`")
    survey = reflections(read_sky_map(parser.parse_args().sky_map))
    errors = reflections(builtin_sky()) - survey
    print("| Wind (m/s) | Largest glint | Error, rms V / H | Worst orbit, rms | Worst sample |")
    print("|---|---|---|---|---|")
    for speed, glint, error in zip(WIND_SPEEDS, survey, errors, strict=True):
        variance = np.mean(error**2, axis=-1)
        vertical, horizontal = np.sqrt(variance.mean(axis=0))
        print(
            f"| {speed:g} | {glint.max():.1f} K | {vertical:.3f} / {horizontal:.3f} K "
            f"| {np.sqrt(variance.max()):.3f} K | {np.abs(error).max():.3f} K |"
        )
