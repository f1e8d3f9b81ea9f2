import numpy as np
import pytest
import xarray as xr
from support.scenes import raised
from typer.testing import CliRunner

import l2proc
from l2proc.cli.main import app
from l2proc.simulation import Scenario, simulate


def invoke(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


@pytest.mark.parametrize(
    ("layout", "rotations"), [("a", "stokes model"), ("b", "stokes model l1b")]
)
def test_a_noise_free_simulation_closes_through_its_files(tmp_path, layout, rotations):
    options = ["--scans", 3, "--nedt", 0, "--no-ancillary-errors", "--layout", layout]
    assert invoke("simulate", tmp_path, *options).exit_code == 0
    truth = xr.load_dataset(next(tmp_path.glob("truth/*.nc")))
    for rotation in rotations.split():
        overrides = [f"corrections.rotation={rotation}", "output.quicklook=false"]
        report = l2proc.run(l2proc.load_job(tmp_path / "job.yaml", overrides))
        product = xr.load_dataset(report.products[0])
        error = abs(product.sea_surface_salinity - truth.sea_surface_salinity.values).values
        assert error[truth.rain_rate == 0].max() < 0.01
        assert abs(product.rotation_angle).max() > 1
        assert not raised(product, "ancillary_missing").any()


def test_a_simulation_replaces_only_an_earlier_one(tmp_path):
    simulate(tmp_path, Scenario(scans=1, samples=9, granules=2))
    assert len(list(tmp_path.glob("l1b/*"))) == 2
    simulate(tmp_path, Scenario(scans=1, samples=9))
    assert len(list(tmp_path.glob("l1b/*"))) == 1
    (tmp_path / "job.yaml").write_text("mine")
    with pytest.raises(l2proc.JobError, match="no simulation wrote it"):
        simulate(tmp_path, Scenario(scans=1, samples=9))
    assert (tmp_path / "job.yaml").read_text() == "mine"


def test_a_wrong_model_is_refused_by_name(tmp_path):
    with pytest.raises(l2proc.JobError, match="--dielectric cannot be 'klein'"):
        simulate(tmp_path, Scenario(dielectric="klein"))
    assert not list(tmp_path.iterdir())


def test_the_demo_prints_its_error_and_names_its_picture(tmp_path, request):
    result = invoke("demo", tmp_path, "--scans", 40)
    assert result.exit_code == 0
    row = next(line for line in result.stdout.splitlines() if line.startswith("all "))
    bias, scatter, normalised = map(float, row.split()[-3:])
    np.testing.assert_allclose([bias, scatter, normalised], [0, 1.1, 1], atol=0.25)
    assert result.stdout.endswith(f"{next(tmp_path.glob('out/*.png'))}\n")

    # The example job names the demo's files from a folder beside it.
    (tmp_path / "config").mkdir()
    (tmp_path / "demo").symlink_to(tmp_path)
    example = tmp_path / "config" / "demo.yaml"
    example.write_bytes((request.config.rootpath / "config" / "demo.yaml").read_bytes())
    assert len(l2proc.run(l2proc.load_job(example)).products) == 3


@pytest.mark.parametrize(
    "options", [("--start", "2500-01-01"), ("--start", "soon"), ("--ripple", "nan")]
)
def test_a_senseless_option_is_refused_by_name(tmp_path, options):
    error = invoke("simulate", tmp_path, *options).exception
    assert isinstance(error, l2proc.JobError)
    assert options[0] in str(error)
