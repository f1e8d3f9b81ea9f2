"""The 14 GHz curves of Chen, Zhang, Nie and Yin (2009), and the time for the case of their table 1.

    python examples/chen_14ghz.py chen_14ghz.png

The paper states neither its water nor its fetch: here they are 35 pss at 20 °C, and unlimited.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from l2proc.physics.dielectric import klein_swift
from l2proc.physics.facets.jonswap import jonswap_waves, sea_surface
from l2proc.physics.facets.model import FacetSea, bragg_cross_sections, cross_sections
from l2proc.physics.geometric_optics import half_cox_munk

FREQUENCY = 14.0
WATER = klein_swift(35.0, 293.15, FREQUENCY)
INCIDENCE = np.arange(0.0, 81.0, 2.0)
SCATTERING = np.arange(-80.0, 81.0, 4.0)  # positive on the mirror side


def make_sea(wind_speed, facets):
    surface = sea_surface(jonswap_waves(wind_speed), facets, seed=0)
    upwind, crosswind = half_cox_munk(wind_speed)  # at 14 GHz all of Cox and Munk's slopes mirror
    return FacetSea(wind_speed, surface.slope_x, surface.slope_y, (2 * upwind, 2 * crosswind))


def backscatter(sea, incidence=INCIDENCE, wind_azimuth=0.0, model=cross_sections):
    return model(WATER, incidence, incidence, 0.0, sea, wind_azimuth, FREQUENCY)


def bistatic(sea, incidence):
    azimuth = np.where(SCATTERING > 0.0, 180.0, 0.0)
    return cross_sections(WATER, incidence, abs(SCATTERING), azimuth, sea, 0.0, FREQUENCY)


def backscatter_panels(facets):
    moderate, light = make_sea(5.0, facets), make_sea(3.0, facets)
    cutoffs = {
        f"ripples alone, k/{divisor}": backscatter(
            moderate._replace(cutoff=1.0 / divisor), model=bragg_cross_sections
        )
        for divisor in (2, 4, 6)
    }
    return {
        "Figure 3: the cutoff, at 5 m/s": cutoffs | {"whole model": backscatter(moderate)},
        "Figure 5: wind direction, at 3 m/s": {
            "downwind": backscatter(light),
            "crosswind": backscatter(light, wind_azimuth=90.0),
        },
        "Figure 6: wind speed": {
            f"{speed:g} m/s": backscatter(make_sea(speed, facets)) for speed in (3.0, 10.0, 23.6)
        },
    }


def bistatic_panels(facets):
    seas = {speed: make_sea(speed, facets) for speed in (5.0, 8.0)}
    return {
        "Figure 7: bistatic, from 40°": {f"{u:g} m/s": bistatic(seas[u], 40.0) for u in seas},
        "Figure 8: bistatic, from 50°": {"5 m/s": bistatic(seas[5.0], 50.0)},
    }


def draw(facets, path):
    figure = Figure(figsize=(13, 8), layout="constrained")
    figure.suptitle("The facet model at 14 GHz: VV solid, HH dashed")
    rows = (
        (backscatter_panels(facets), INCIDENCE, "incidence (°)"),
        (bistatic_panels(facets), SCATTERING, "scattering angle (°)"),
    )
    for row, (panels, angles, label) in zip(figure.subfigures(2), rows, strict=True):
        for axes, title in zip(row.subplots(1, len(panels)), panels, strict=True):
            for name, sigma in panels[title].items():
                vv, hh = 10.0 * np.log10(np.maximum(sigma[:2], 1e-9))
                (line,) = axes.plot(angles, vv, label=name)
                axes.plot(angles, hh, "--", color=line.get_color())
            axes.set(title=title, xlabel=label, ylabel="σ (dB)", ylim=(-50, 20))
            axes.grid(alpha=0.3)
            axes.legend()
    figure.savefig(path, dpi=90)


def time_table_1(facets):
    start = time.process_time()
    sea = make_sea(6.267, facets)
    made = time.process_time()
    incidence = np.arange(1.0, 90.0)
    sigma = backscatter(sea, incidence)
    done = time.process_time()
    print(f"Table 1: 6.267 m/s, upwind, 1° to 89°, {facets} x {facets} facets of 1 m")
    print(f"  the surface: {made - start:.2f} s of CPU (21.9 s in 2009)")
    print(f"  all four polarisations: {done - made:.2f} s of CPU (87 s for each in 2009)")
    for angle, (vv, hh) in zip(incidence[9::10], 10.0 * np.log10(sigma[:2, 9::10].T), strict=True):
        print(f"  {angle:2.0f}°: VV {vv:6.1f} dB, HH {hh:6.1f} dB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("picture", type=Path, help="the PNG file to write")
    parser.add_argument("--facets", type=int, help="along each side, in place of the paper's")
    arguments = parser.parse_args()
    time_table_1(arguments.facets or 200)
    draw(arguments.facets or 300, arguments.picture)
    print(f"Wrote {arguments.picture}")
