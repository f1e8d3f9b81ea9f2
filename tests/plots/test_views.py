import numpy as np
import pytest
from pyproj import Proj
from support.products import gridded, patch

from l2proc.geometry.earth import unit_vector
from l2proc.plots.raster import Bins, Cells, swath_reach_km
from l2proc.plots.views import Disc, Region, World, choose_view

VIEWS = {
    "+proj=eqearth +lon_0=180": World.fitting(400, 300, 180.0),
    "+proj=laea +lat_0=-40 +lon_0=175": Region(300, 200, 400.0, -40.0, 175.0),
    "+proj=laea +lat_0=90": Disc.around(200, 90.0, 0.0, 40.0),
    "+proj=laea +lat_0=-90": Disc.around(200, -90.0, 0.0, 40.0),
}


@pytest.mark.parametrize("definition", VIEWS)
def test_projections_agree_with_proj_in_both_directions(definition):
    view = VIEWS[definition]
    rows, columns = np.nonzero(np.isfinite(view.places[0]))
    lat, lon = (angle[rows, columns] for angle in view.places)
    x, y = Proj(f"{definition} +R={view.scale}")(lon, lat)
    assert len(rows) > 0.7 * view.width * view.height
    for found in (view.pixels(lat, lon), (x + view.width / 2, y + view.height / 2)):
        np.testing.assert_allclose(found, (columns + 0.5, rows + 0.5), atol=0.1)


@pytest.mark.parametrize(
    ("places", "kind"),
    [
        (patch(-10, 180), Region),
        (patch(55, 0, step=1.0), Region),
        (patch(80, 40, step=0.6), Disc),
        (np.meshgrid(np.linspace(-75, -50, 9), np.arange(0, 360, 10.0)), Disc),
        (np.meshgrid(np.linspace(-80, 80, 9), np.arange(5, 360, 10.0)), World),
        ((np.array([0.0, 0.0]), np.array([-90.0, 90.0])), World),
        ((np.array([12.0]), np.array([34.0])), Region),
    ],
)
def test_the_chosen_view_suits_the_places_and_holds_them(places, kind):
    view = choose_view(*places, 600, 400)
    x, y = view.pixels(*places)
    assert type(view) is kind
    assert np.isfinite(view.places[0][y.astype(int), x.astype(int)]).all()
    assert min(x.min(), y.min()) >= 0


def test_a_swath_across_the_date_line_is_drawn_in_place_and_without_holes():
    lat, lon = patch(0, 180, size=21, step=0.5)
    view = choose_view(lat, lon, 300, 300)
    drawn = Bins(view, lat, lon, swath_reach_km(lat, lon)).mean(lon % 360)
    from_centre = np.maximum(np.abs(view.places[0]), 180 - np.abs(view.places[1]))
    np.testing.assert_allclose(
        drawn[from_centre < 5], view.places[1][from_centre < 5] % 360, atol=0.3
    )
    assert np.isnan(drawn[from_centre > 5.5]).all()


def test_the_antipode_is_not_drawn_and_samples_reach_in_from_outside_the_frame():
    view, (lat, lon) = Region(40, 40, 2000.0, 30.0, 60.0), patch(-30, -120, step=0.01)
    assert np.isnan(Bins(view, lat, lon, 25.0).mean(lat)).all()
    assert np.isfinite(Bins(view, np.array([30.7]), np.array([60.0]), 25.0).mean(lat)[-1, 20])


def test_a_sample_without_a_value_is_not_filled_from_its_neighbours():
    lat, lon = patch(0, 0, size=3)
    view = choose_view(lat, lon, 101, 101)
    drawn = Bins(view, lat, lon, 40.0).mean(np.where((lat == 0) & (lon == 0), np.nan, 1.0))
    assert np.isnan(drawn[50, 50])
    assert drawn[50, 57] == 1.0


@pytest.mark.parametrize(
    ("grid", "centre"),
    [("EASE2_G36km", (10, 180)), ("nh-ease2-250", (80, -170)), ("latlon_0.25deg", (-50, 20))],
)
def test_each_pixel_shows_the_cell_under_it(grid, centre):
    product = gridded(grid, lambda lat, lon: lat, centre)
    view, salinity = Region(100, 100, 1200.0, *centre), product["sea_surface_salinity"]
    cells = Cells(view, product, salinity.dims)
    lon = np.broadcast_to(product["lon"], salinity.shape)
    found = unit_vector(cells.mean(salinity.values), cells.mean(lon))
    assert 6371 * np.linalg.norm(found - unit_vector(*view.places), axis=-1).max() < 26.5
