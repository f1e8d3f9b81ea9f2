import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image
from support.products import patch, swath

from l2proc.job import Job
from l2proc.plots.basemap import _land_fraction
from l2proc.plots.quicklook import _KINDS, draw_quicklook
from l2proc.plots.views import World
from l2proc.product.flags import MASKS
from l2proc.runner.outputs import write_outputs


def main_map(product, path):
    draw_quicklook(product, path)
    return np.asarray(Image.open(path)).astype(int)[110:660, 60:1140]


def where(picture, kind):
    return (picture == np.round(255 * np.array(to_rgb(_KINDS[kind])))).all(axis=-1)


def in_colour(picture):
    return (np.ptp(picture, axis=-1) > 90) & ~where(picture, "doubtful")


def test_each_kind_of_sample_is_drawn_where_it_lies_across_the_date_line(tmp_path):
    lat, lon = patch(-30, 180)
    north, west = lat > -30, lon > 0
    flags = np.select(
        [north & ~west, ~north & west, ~north], [MASKS[f] for f in ("rain", "sea_ice", "no_data")]
    )
    picture = main_map(swath(lat, lon, np.where(north, 35.0, np.nan), flags), tmp_path / "q.png")
    upper, lower, left, right = slice(80, 250), slice(300, 470), slice(380, 520), slice(560, 700)
    assert in_colour(picture)[upper, left].mean() > 0.9
    assert where(picture, "doubtful")[upper, right].mean() > 0.9
    assert where(picture, "sea ice")[lower, left].mean() > 0.9
    assert where(picture, "no data")[lower, right].mean() > 0.9
    assert [path.name for path in tmp_path.iterdir()] == ["q.png"]


def test_ten_scattered_samples_can_be_seen(tmp_path):
    lat, lon = np.linspace(-60, 60, 10)[:, None], np.linspace(-170, 170, 10)[:, None]
    assert (
        1000 < in_colour(main_map(swath(lat, lon, 30 + lat / 20), tmp_path / "q.png")).sum() < 2000
    )


def test_a_swath_over_the_pole_has_no_hole(tmp_path):
    x, y = patch(0, 0)
    picture = main_map(swath(90 - np.hypot(x, y), np.degrees(np.arctan2(x, y))), tmp_path / "q.png")
    assert (np.ptp(picture, axis=-1)[175:375, 440:600] > 30).all()  # the bare sea is greyer


@pytest.mark.parametrize(
    ("product", "land"),
    [
        (swath(*patch(20, 10), np.nan, "land"), True),
        (swath(*patch(np.nan, np.nan), np.nan, "no_data", time=np.datetime64("NaT", "ns")), False),
        (swath(*patch(0, 0), np.nan, "calibration_view"), False),
    ],
)
def test_a_product_without_salinity_shows_none(tmp_path, product, land):
    picture = main_map(product, tmp_path / "q.png")
    assert not in_colour(picture).any()
    assert (where(picture, "land").sum() > 100_000) == land


@pytest.mark.parametrize("wanted", [True, False])
def test_the_job_decides_whether_a_product_has_a_quicklook(tmp_path, wanted):
    settings = {
        "input": {"l1b": "unused.nc"},
        "ancillary": {"sst": 290, "wind": 7},
        "output": {"directory": tmp_path, "quicklook": wanted},
    }
    paths = write_outputs(swath([0, 0], [0, 90]), Job.model_validate(settings), "granule")
    assert paths == sorted(tmp_path.iterdir())
    assert (tmp_path / "granule.png" in paths) == wanted


def test_land_is_where_it_should_be():
    view = World.fitting(720, 400, 180.0)
    land = _land_fraction(view, np.isfinite(view.places[0]))
    x, y = view.pixels([-25, 45, -80, 25, -25, 0], [135, -100, 90, -140, 80, -20])
    assert land[y.astype(int), x.astype(int)].tolist() == [1, 1, 1, 0, 0, 0]
    assert land.sum() / np.isfinite(view.places[0]).sum() == pytest.approx(0.292, abs=0.005)


def test_threads_draw_the_same_picture(tmp_path):
    lat, lon = patch(40, -10)
    product, paths = swath(lat, lon, 35 + lon / 5), [tmp_path / f"{n}.png" for n in range(3)]
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(lambda path: draw_quicklook(product, path), paths))
    assert len({path.read_bytes() for path in paths}) == 1


def test_no_home_folder_makes_no_noise_and_no_pyplot(tmp_path):
    (tmp_path / "home").touch()  # a file, in which nobody can make a folder
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "MPL"))}
    code = (
        "import sys, pathlib, l2proc.plots.canvas as canvas;"
        "canvas.Page(300, 100, 'a', 'b').save(pathlib.Path(sys.argv[1]));"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    result = subprocess.run(
        [sys.executable, "-c", code, tmp_path / "q.png"],
        env=kept | {"HOME": str(tmp_path / "home")},
        capture_output=True,
    )
    assert (result.returncode, result.stderr) == (0, b"")
