"""Files as a release stored them, which every later one must open. Never write them again."""

from pathlib import Path

import numpy as np
import pytest

from l2proc import load_job
from l2proc.product.storage import read_product
from l2proc.product.variables import VARIABLES
from l2proc.tables.calibration import read_calibration

VERSION_1 = Path(__file__).with_name("version_1")


def test_a_job_with_every_key():
    job = load_job(VERSION_1 / "job.yaml")
    assert job.output.grid == "EASE2_N36km"
    assert job.ancillary.sst.path == (VERSION_1.resolve() / "ancillary" / "sst.nc",)


def test_a_product_keeps_its_times_and_the_meaning_of_its_flags():
    product = read_product(VERSION_1 / "product.nc")
    assert product.time[0, 0] == np.datetime64("2029-03-01T20:36")
    assert product.sea_surface_salinity.mean() == pytest.approx(37, abs=0.7)
    meanings = VARIABLES["quality_flags"]["flag_meanings"]
    assert meanings.startswith(product.quality_flags.flag_meanings)


def test_a_calibration():
    calibration = read_calibration(VERSION_1 / "calibration.nc")
    offsets = calibration.at(np.array([90.0])) + calibration.weather.at([7.0], [297.0])
    assert offsets[:, 0] == pytest.approx([0.5, -0.25], abs=0.02)
