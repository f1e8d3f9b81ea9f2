"""The 19.35 GHz case of Zhang, Yang and Kong: four Stokes parameters against azimuth.

    python examples/zhang_19ghz.py zhang_19ghz.png

An aircraft at 9144 m, in a clear standard atmosphere, circles over a sea of 12 °C and 35 pss. The
wind is 12 m/s at 19.5 m. As in the paper, the cosmic background is left out.
"""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from l2proc.physics.composite import PAPER_BUBBLES, CompositeSea
from l2proc.physics.dielectric import klein_swift
from l2proc.physics.foam import thin_film
from l2proc.physics.layered_atmosphere import standard_sky
from l2proc.physics.waves.durden_vesecky import spreading_coefficient
from l2proc.physics.waves.friction import PIERSON, friction_velocity, wind_at_height

FREQUENCY = 19.35
TEMPERATURE = 285.15
ALTITUDE = 9.144  # km
WATER = klein_swift(35.0, TEMPERATURE, FREQUENCY)
FRICTION = friction_velocity(12.0, PIERSON, height=19.5)
WIND_SPEED = wind_at_height(FRICTION, 10.0, PIERSON)
INCIDENCES = (30.0, 40.0, 50.0)
AZIMUTHS = np.arange(0.0, 360.0, 10.0)
STOKES = ("V", "H", "third", "fourth")


def make_sea():
    zeniths = np.linspace(0.0, 90.0, 181)
    _, _, downwelling = standard_sky(zeniths, FREQUENCY)
    sky = partial(np.interp, xp=zeniths, fp=downwelling)
    return CompositeSea(WATER, TEMPERATURE, WIND_SPEED, FREQUENCY, sky)


def at_the_aircraft(model, incidence):
    """The water's, the foam's and the air's Stokes vectors (92 to 94)."""
    transmittance, upwelling, _ = standard_sky(incidence, FREQUENCY, top=ALTITUDE)
    water, foam = model(incidence, AZIMUTHS)
    air = np.outer([upwelling, upwelling, 0.0, 0.0], np.ones_like(AZIMUTHS))
    return np.array([transmittance * water, transmittance * foam, air])


def print_constants(sea):
    film = WATER, PAPER_BUBBLES, FREQUENCY
    for name, value, printed in (
        ("friction velocity (m/s)", FRICTION, "0.46388"),
        ("spreading c", spreading_coefficient(WIND_SPEED), "0.65139"),
        ("equation A32 (1/m)", thin_film.absorption_coefficient(*film), "8.298"),
        ("equation A33 (1/m)", thin_film.scattering_coefficient(*film), "6.025, by difference"),
        ("foam coverage", sea.coverage, "no figure"),
    ):
        print(f"{name:<24}{value:8.5f}   (the paper has {printed})")


def print_harmonics(cases):
    print("\nKelvin at the aircraft: the mean by contribution, and the harmonics of the sum")
    print(f"{'':<22}  water    foam     air   total   first  second")
    for (name, incidence), parts in cases.items():
        harmonics = 2.0 / len(AZIMUTHS) * np.fft.rfft(parts.sum(axis=0))[:, 1:3]
        amplitudes = np.vstack([harmonics[:2].real, -harmonics[2:].imag])
        for stokes, means, swings in zip(STOKES, parts.mean(axis=-1).T, amplitudes, strict=True):
            numbers = "".join(f"{value:z8.2f}" for value in (*means, means.sum(), *swings))
            print(f"{name} {incidence:g}° {stokes:<7}{numbers}")


def draw(cases, path):
    figure = Figure(figsize=(14, 9), layout="constrained")
    figure.suptitle(f"{FREQUENCY} GHz, 12 m/s: two-scale solid, one-scale dashed")
    panels = figure.subplots(len(INCIDENCES), len(STOKES), sharex=True)
    labels = ("water", "water + foam", "water + foam + air")
    for (name, incidence), parts in cases.items():
        style = "-" if name == "two-scale" else "--"
        for index, axes in enumerate(panels[INCIDENCES.index(incidence)]):
            for count, running_sum in enumerate(np.cumsum(parts[:, index], axis=0)):
                axes.plot(AZIMUTHS, running_sum, style, color=f"C{count}", label=labels[count])
            axes.set(title=f"{STOKES[index]} at {incidence:g}° (K)", xticks=range(0, 361, 90))
    for axes in panels[-1]:
        axes.set_xlabel("azimuth from upwind (°)")
    figure.legend(handles=panels[0, 0].lines[-3:], loc="outside lower center", ncols=3)
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("picture", type=Path, help="the PNG file to write")
    picture = parser.parse_args().picture
    sea = make_sea()
    models = {"one-scale": sea.one_scale, "two-scale": sea.two_scale}
    cases = {
        (name, incidence): at_the_aircraft(model, incidence)
        for name, model in models.items()
        for incidence in INCIDENCES
    }
    print_constants(sea)
    print_harmonics(cases)
    draw(cases, picture)
    print(f"Wrote {picture}")
