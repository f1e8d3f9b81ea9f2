import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.sky_integral import reflected

from l2proc.physics.dielectric import gw2020
from l2proc.physics.fresnel import reflectivity
from l2proc.physics.geometric_optics import cross_sections, half_cox_munk, polarisation_kernel

SEAWATER = gw2020(35.0, 293.15)
ISOTROPIC = (0.0269 / 2, 0.0269 / 2)


def test_kernel_meets_its_check_values():
    kernel = polarisation_kernel(SEAWATER, 60.0, 53.0, 150.0)
    assert_allclose(kernel, [0.17615, 0.34395, 0.40839, 0.40004], atol=2e-5)


def test_exact_backscatter_is_normal_reflection():
    normal = reflectivity(SEAWATER, 1.0)[0]
    assert_allclose(
        polarisation_kernel(SEAWATER, 40.0, 40.0, 0.0), [normal, normal, 0, 0], atol=1e-9
    )


@pytest.mark.parametrize(
    ("permittivity", "incidence", "expected"),
    [
        (1e14j, 40.0, [0.99998] * 2),
        (1e14j, 53.0, [0.99885] * 2),
        (SEAWATER, 53.0, [0.5373, 0.7892]),
    ],
)
def test_energy_of_a_uniform_sky(permittivity, incidence, expected):
    assert_allclose(reflected(1.0, permittivity, incidence, ISOTROPIC), expected, atol=1e-4)


def test_scattering_is_reciprocal():
    source, view, azimuth = np.random.default_rng(0).uniform([5, 5, 120], [70, 70, 240], (50, 3)).T
    vv, hh, vh, hv = cross_sections(SEAWATER, source, view, azimuth, ISOTROPIC)
    assert_allclose(cross_sections(SEAWATER, view, source, -azimuth, ISOTROPIC), [vv, hh, hv, vh])


def test_slopes_are_half_of_cox_and_munks():
    assert sum(half_cox_munk(10.0)) == pytest.approx(0.0269)
    assert min(half_cox_munk(0.0)) > 0
