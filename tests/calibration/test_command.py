import numpy as np
import pytest
import xarray as xr
from typer.testing import CliRunner

import l2proc
from l2proc.cli.main import app
from l2proc.runner.calibrate import calibrate
from l2proc.simulation import Scenario, simulate
from l2proc.simulation.instrument import calibration_error
from l2proc.tables.calibration import read_calibration

SCENARIO = Scenario(scans=50, nedt=0.3, ancillary_errors=False, offsets=(1.0, -1.0), ripple=0.3)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = simulate(tmp_path_factory.mktemp("offsets"), SCENARIO).parent
    arguments = ["calibrate", str(folder / "job.yaml"), "-o", str(folder / "offsets.nc")]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    return folder


def retrieved(folder, *overrides):
    swath = l2proc.open_l1b(next(folder.glob("l1b/*")))
    return l2proc.process_swath(swath, l2proc.load_job(folder / "job.yaml", overrides))


def test_injected_offsets_come_back(folder):
    angles = np.arange(360.0)
    error = (
        read_calibration(folder / "offsets.nc").at(angles) - calibration_error(angles, SCENARIO)[:2]
    )
    assert np.abs(error).max() < 0.03


def test_applying_them_removes_the_bias(folder, caplog):
    truth = xr.load_dataset(next(folder.glob("truth/*"))).sea_surface_salinity.values
    before = retrieved(folder)
    after = retrieved(folder, f"corrections.calibration={folder / 'offsets.nc'}")
    assert abs((before.sea_surface_salinity - truth).median()) > 0.5
    assert abs((after.sea_surface_salinity - truth).median()) < 0.02
    assert "other models" not in caplog.text


def test_a_run_with_other_models_is_warned(folder, caplog):
    retrieved(
        folder,
        f"corrections.calibration={folder / 'offsets.nc'}",
        "retrieval.dielectric=klein_swift",
    )
    assert "retrieval.dielectric was gw2020 and is klein_swift" in caplog.text


def test_a_job_with_no_reference_or_no_samples_writes_nothing(folder, tmp_path):
    job = l2proc.load_job(folder / "job.yaml", ["ancillary.salinity=null"])
    with pytest.raises(l2proc.JobError, match=r"Add ancillary\.salinity"):
        calibrate(job, tmp_path / "offsets.nc")
    with pytest.raises(l2proc.InputError, match="Only 0 clean"):
        calibrate(l2proc.load_job(folder / "job.yaml"), tmp_path / "offsets.nc", end="2020-01-01")
    assert not list(tmp_path.iterdir())


def test_another_kind_of_file_is_refused(folder):
    with pytest.raises(l2proc.InputError, match="is not an l2proc calibration file"):
        retrieved(folder, f"corrections.calibration={folder / 'ancillary/sst.nc'}")


def test_offsets_by_weather_absorb_another_roughness_model(folder, tmp_path):
    truth = xr.load_dataset(next(folder.glob("truth/*"))).sea_surface_salinity.values
    scatter = []
    for options in ([], ["--by-weather"]):
        wrong, path = "corrections.roughness=none", tmp_path / f"{len(options)}.nc"
        arguments = ["calibrate", str(folder / "job.yaml"), "--set", wrong, "-o", str(path)]
        assert CliRunner().invoke(app, arguments + options).exit_code == 0
        product = retrieved(folder, wrong, f"corrections.calibration={path}")
        good = product.sea_surface_salinity_quality_level >= 4
        scatter.append((product.sea_surface_salinity - truth).where(good).std())
    assert scatter[1] < 0.85 * scatter[0]


def test_only_an_earlier_calibration_is_written_over(folder):
    job = l2proc.load_job(folder / "job.yaml")
    for taken in ("job.yaml", "ancillary/sst.nc", "l1b"):
        with pytest.raises(l2proc.JobError, match="Choose another name"):
            calibrate(job, folder / taken)
    assert calibrate(job, folder / "offsets.nc").granules == 1
