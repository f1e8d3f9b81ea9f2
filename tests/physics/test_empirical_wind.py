"""The Aquarius V5 wind model, against the output of Remote Sensing Systems' own program."""

import numpy as np
import pandas as pd
import pytest

from l2proc.physics.empirical_wind import AQUARIUS_INCIDENCES, aquarius_harmonics


@pytest.mark.parametrize(
    ("incidence", "expected"),
    [
        (40.0, [[1.23, 2.03, 3.60], [2.37, 3.48, 5.24]]),
        (53.0, [[1.14, 1.85, 3.23], [3.41, 4.75, 6.53]]),
    ],
)
def test_check_values(incidence, expected):
    found = 293.15 * aquarius_harmonics(incidence, np.array([5.0, 10.0, 15.0]), 293.15)[:, 0]
    assert found == pytest.approx(np.array(expected), abs=0.01)


def test_polarisations_meet_at_nadir_and_vanish_in_a_calm():
    vertical, horizontal = aquarius_harmonics(0.0, 10.0, 290.0)
    assert vertical == pytest.approx(horizontal) and vertical[0] > 0.0
    assert not aquarius_harmonics(53.0, 0.0, 290.0).any()


@pytest.mark.shared
def test_the_reference_rows(shared_data):
    rows = pd.read_csv(shared_data / "reference/wind_emissivity_rss.csv")
    found = 290.0 * aquarius_harmonics(rows.incidence_deg, rows.wind_ms, rows.sst_degC + 273.15)
    for index, p in enumerate("vh"):
        # We leave out RSS's kappa term. It is linear, and the file has it at 1.4 and at 0.7.
        without_kappa = 2.0 * rows[f"de0_{p}_kappa07_x290_K"] - rows[f"de0_{p}_x290_K"]
        assert found[index, 0] == pytest.approx(without_kappa.values, abs=0.002)


@pytest.mark.shared
def test_every_harmonic_against_the_published_coefficients(shared_data):
    rows = pd.read_csv(shared_data / "reference/wind_emissivity_rss_coeffs.csv")
    wind = np.array([2.0, 6.0, 10.0, 14.0, 17.0, 25.0])
    assert set(rows.incidence_deg) == set(AQUARIUS_INCIDENCES)
    for incidence, p, order, *factors in rows.values:
        found = 290.0 * aquarius_harmonics(incidence, wind, 293.15)["VH".index(p.upper()), order]
        assert found[:-1] == pytest.approx(np.polyval([*factors[::-1], 0.0], wind[:-1]), abs=1e-5)
        assert found[-1] == found[-2] if order else found[-1] > found[-2]
