from typing import get_args

import numpy as np
import pytest
from pyproj import Transformer
from scipy.spatial import KDTree

from l2proc.geometry.earth import in_space
from l2proc.job.models import GridName
from l2proc.mapping.grids import GRIDS
from l2proc.mapping.neighbours import REACH_KM, find_neighbours


def test_every_grid_of_a_job_exists():
    assert set(GRIDS) == set(get_args(GridName))


@pytest.mark.parametrize(
    ("name", "right", "top"),
    [  # outer edges, as NSIDC and the CIMR prototypes define them
        ("EASE2_G36km", 17367530.445, 7314540.831),
        ("EASE2_G9km", 17367530.445, 7314540.831),
        *((f"EASE2_{pole}{km}km", 9e6, 9e6) for pole in "NS" for km in (9, 36)),
        ("ease2_nh", 9e6, 9e6),
        ("nh-ease2-250", 5.4e6, 5.4e6),
        ("sh-ease2-250", 5.4e6, 5.4e6),
        ("latlon_0.25deg", 180.0, 90.0),
    ],
)
def test_edges_are_the_published_ones(name, right, top):
    grid = GRIDS[name]
    assert (grid.x(-0.5), grid.y(-0.5)) == pytest.approx((-right, top), abs=1e-3)
    assert (grid.x(grid.columns - 0.5), grid.y(grid.rows - 0.5)) == pytest.approx((right, -top))


def test_the_global_grid_ends_at_the_published_latitude():
    lat, lon = GRIDS["EASE2_G36km"].lat_lon(np.array([-0.5]), np.array([0.0]))
    assert (lat.item(), lon.item()) == pytest.approx((85.0446, -180 + 180 / 964), abs=1e-4)


@pytest.mark.parametrize("name", GRIDS)
def test_a_sample_reaches_the_cell_that_it_lies_in(name):
    grid, random = GRIDS[name], np.random.default_rng(1)
    side = -1.0 if grid.epsg == 6932 else 1.0
    lat, lon = side * random.uniform(45.0, 65.0, 10), np.r_[random.uniform(-180, 180, 9), 179.99]
    x, y = Transformer.from_crs(4326, grid.epsg, always_xy=True).transform(lon, lat)
    tiles = find_neighbours(grid, in_space(lat, lon), np.zeros(10, int))
    found = {pair for t in tiles for pair in zip(t.cells[t.target], t.sample, strict=True)}
    own = np.diag(grid.cells_at(y, x))
    assert set(zip(own, range(10), strict=True)) <= found


@pytest.mark.parametrize("name", ["EASE2_G36km", "EASE2_S36km", "nh-ease2-250"])
def test_no_tile_is_wrongly_skipped(name):
    grid, random = GRIDS[name], np.random.default_rng(2)
    places = in_space(random.uniform(-90, 90, 300), random.uniform(-180, 180, 300))
    lat, lon = grid.lat_lon(np.arange(grid.rows), np.arange(grid.columns))
    km = KDTree(places).query(in_space(lat, lon), distance_upper_bound=100.0)[0]
    tiles = find_neighbours(grid, places, np.zeros(300, int))
    found = np.unique(np.concatenate([tile.cells[tile.target] for tile in tiles]))
    assert np.array_equal(found, np.flatnonzero((km <= REACH_KM) & grid.is_meant_for(lat)))
