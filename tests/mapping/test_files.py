import re

import numpy as np
import pytest
import xarray as xr
from compliance_checker.runner import CheckSuite
from pyproj import CRS, Transformer

from l2proc import load_job, run
from l2proc.mapping.compositing import Compositing
from l2proc.mapping.periods import Period
from l2proc.simulation import Scenario, simulate

EPSG = {"EASE2_G36km": 6933, "EASE2_N36km": 6931, "latlon_0.25deg": 4326, "EASE2_S36km": 6932}

# For the cylindrical projection, the checker takes an attribute's name letter by letter.
CHECKERS_BUG = re.compile(r". is a required attribute for grid mapping lambert_cylindrical")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """One granule on each kind of grid, which in the south is empty; and a composite."""
    folder = tmp_path_factory.mktemp("maps")
    job = simulate(folder, Scenario(scans=4, samples=138, roughness="empirical"))
    for grid in EPSG:
        run(load_job(job, [f"output.grid={grid}", "output.quicklook=false"]))
    files = {grid: next(folder.glob(f"out/CIMR_L2_SSS_*_{grid}.nc")) for grid in EPSG}
    ((files["composite"], _),) = Compositing([files["EASE2_N36km"]], Period.DAILY).write(folder)
    return files


@pytest.mark.parametrize("name", ["EASE2_G36km", "latlon_0.25deg", "composite"])
def test_files_follow_cf(files, name):
    suite = CheckSuite()
    suite.load_all_available_checkers()
    with suite.load_dataset(str(files[name])) as dataset:
        results, errors = suite.run_all(dataset, ["cf:1.11"])["cf:1.11"]
    assert not errors
    failed = [
        result for result in results if result.value is False or np.ptp(np.int_(result.value))
    ]
    assert [text for each in failed for text in each.msgs if not CHECKERS_BUG.match(text)] == []


@pytest.mark.parametrize("grid", EPSG)
def test_the_grid_mapping_puts_cells_where_lat_and_lon_say(files, grid):
    with xr.open_dataset(files[grid]) as product:
        salinity = product.sea_surface_salinity
        mapping = product[salinity.attrs["grid_mapping"]].attrs
        assert CRS.from_cf(mapping).to_epsg() == EPSG[grid]
        parameters = CRS.from_cf({key: mapping[key] for key in mapping if key != "crs_wkt"})
        y, x = xr.broadcast(*(product[axis] for axis in salinity.dims))
        lon, lat = Transformer.from_crs(parameters, 4326, always_xy=True).transform(x, y)
        np.testing.assert_allclose([lat, lon], xr.broadcast(product.lat, product.lon), atol=1e-4)


def test_xarray_reads_a_composites_period(files):
    with xr.open_dataset(files["composite"]) as product:
        assert product.time_bnds.values.astype("M8[D]").astype(str).tolist() == [
            ["2029-03-01", "2029-03-02"]
        ]


def test_the_result_does_not_depend_on_chunks_or_workers(files):
    path = files["EASE2_G36km"]
    keys = ["compute.chunk_scans=1", "compute.workers=2", "output.directory=again"]
    keys += ["output.grid=EASE2_G36km", "output.quicklook=false"]
    run(load_job(path.parents[1] / "job.yaml", keys))
    assert xr.load_dataset(path.parents[1] / "again" / path.name).equals(xr.load_dataset(path))
