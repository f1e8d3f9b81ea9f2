"""Files as their producers publish them, against values that xarray reads at a node."""

import numpy as np
import pytest
import xarray as xr
from support.ancillary_files import fields_at, job_with, swath_at

from l2proc.ancillary import load_ancillary, sample_salinity
from l2proc.errors import InputError

pytestmark = pytest.mark.shared

FIELDS = {
    "sst": "sst",
    "wind": "wind_speed",
    "atmosphere": "air_temperature",
    "salinity": "reference_salinity",
    "rain": "rain_rate",
    "sea_ice": "sea_ice_fraction",
}


@pytest.fixture
def sample(shared_data):
    return lambda pattern: next((shared_data / "ancillary").glob(f"*/{pattern}"))


@pytest.mark.parametrize(
    ("pattern", "key", "time", "expected"),
    [
        ("old_cds_natl*", "sst", "2020-02-01T01", lambda d: d.sst[1]),
        ("old_cds_natl*", "wind", "2020-02-01T01", lambda d: np.hypot(d.u10[1], d.v10[1])),
        ("old_cds_natl*", "atmosphere", "2020-02-01T00", lambda d: d.t2m[0]),
        ("old_cds_natl*", "rain", "2020-02-01T00:30", lambda d: 1000 * d.tp[1]),
        ("old_cds_expver*", "wind", "2021-09-20", lambda d: d.si10[-1, 1]),
        ("old_cds_expver*", "atmosphere", "2016-01-03", lambda d: d.t2m[0, 0]),
        ("new_cds_wind*", "wind", "2025-05-23T23", lambda d: np.hypot(d.u10[4], d.v10[4])),
        ("new_cds_mixed*", "atmosphere", "2024-12-01T12", lambda d: d.t2m[-1]),
        ("2018*MUR25*", "sst", "2018-12-31T20", lambda d: d.analysed_sst[0]),
        ("2018*MUR25*", "sea_ice", "2018-12-31", lambda d: d.sea_ice_fraction[0]),
        ("mur_1km*", "sst", "2016-01-01", lambda d: d.analysed_sst[0]),
        ("mur_1km*", "sea_ice", "2016-01-01", lambda d: 0 * d.analysed_sst[0]),
        ("oisst*", "sst", "1981-12-31T18", lambda d: d.sst[0, 0] + 273.15),
        ("oisst*", "sea_ice", "1981-12-31T18", lambda d: d.ice[0, 0]),
        ("ccmp*", "wind", "2016-01-01T06", lambda d: np.hypot(d.uwnd[1], d.vwnd[1])),
        ("ice_conc_nh*", "sea_ice", "2020-02-02", lambda d: d.ice_conc[0] / 100),
        ("*daily_stripped*", "sea_ice", "2019-09-10", lambda d: d.ice_conc[0] / 100),
        ("GLORYS*", "salinity", "2012-01-01", lambda d: d.so[0, 0]),
        ("GLORYS*", "sst", "2012-01-01", lambda d: d.thetao[0, 0] + 273.15),
        ("hycom*", "salinity", "2023-01-01T12", lambda d: d.salinity[:, 0].mean("time")),
        ("woa18*", "salinity", "2000-07-16T12", lambda d: d.sss[6]),
        ("WOA_2018*", "salinity", "2000-07-16T12", lambda d: d.s_an[6, 0]),
        ("cobe*", "sst", "2000-07-16T12", lambda d: d.sst[6] + 273.15),
        ("ersst5*", "sst", "2000-07-16T12", lambda d: d.sst[6] + 273.15),
    ],
)  # fmt: skip
def test_netcdf(sample, pattern, key, time, expected):
    with xr.open_dataset(sample(pattern), decode_times=False) as data:
        field = expected(data).load()
        lat, lon = (
            next(data[name] for name in names if name in data).broadcast_like(field).values
            for names in (("lat", "latitude", "ylat"), ("lon", "longitude", "xlon"))
        )
    nodes = np.random.default_rng(0).choice(np.flatnonzero(np.isfinite(field)), 300)
    fields = fields_at(lat.flat[nodes], lon.flat[nodes], time, **{key: sample(pattern)})
    assert fields[FIELDS[key]] == pytest.approx(field.values.flat[nodes], abs=1e-3)
    assert not fields["ancillary_missing"].any()


@pytest.mark.parametrize(
    ("pattern", "key", "time"),
    [
        ("ecmwf_2t*", "atmosphere", "2020-05-13T12"),
        ("era5-single*", "atmosphere", "2017-01-01T12"),
        ("fields_with*", "atmosphere", "2017-10-18T00"),
    ],
)
def test_grib(sample, pattern, key, time):
    eccodes = pytest.importorskip("eccodes")
    with sample(pattern).open("rb") as file:
        message = eccodes.codes_grib_new_from_file(file)
    lat, lon, values = (
        eccodes.codes_get_array(message, k) for k in ("latitudes", "longitudes", "values")
    )
    eccodes.codes_release(message)
    known = values != 9999
    fields = fields_at(lat[known], lon[known], time, **{key: sample(pattern)})
    assert fields[FIELDS[key]] == pytest.approx(values[known], abs=1e-3)


def test_samples_that_cannot_serve(sample):
    with pytest.raises(InputError, match="nothing but fill"):
        fields_at(80.0, 0.0, "2019-09-09T12", sea_ice=sample("*grid_only*"))
    with pytest.raises(InputError, match="no data for 2024-11-15"):
        fields_at(22.5, 75.5, "2024-11-15", atmosphere=sample("new_cds_mixed*"))
    pytest.importorskip("eccodes")
    with pytest.raises(InputError, match=r"needs eastward_wind and northward_wind.*: u10\."):
        fields_at(0.0, 0.0, "2017-10-18T12", wind=sample("reduced_gg*"))


def test_ionex(sample):
    folder, midnight = sample("codg0080*").parent, np.datetime64("2024-12-14T00:00")
    job = job_with({"rotation": "model"}, tec=folder)
    tec = load_ancillary(job, swath_at(0.0, 0.0, midnight)).tec([87.5, 85.0], [-175, 180], midnight)
    assert tec == pytest.approx([12.0, 11.6])
    times = np.datetime64("2020-01-08T23:00") + np.arange(0, 121, 10)
    loaded = load_ancillary(job, swath_at(0.0, 0.0, times))
    assert [path.name for path in loaded.files] == ["codg0080.20i.Z", "codg0090.20i.Z"]
    assert np.abs(np.diff(loaded.tec(-10.0, -170.0, times))).max() < 1.0


@pytest.mark.parametrize(
    ("pattern", "day", "f107"),
    [
        ("SW-Last5*", "2021-01-02", 81.5),
        ("SW-Last5*", "2026-07-01", 198.3),
        ("SW-Last5*", "2026-09-20", 118.9),
        ("SW-All*", "2013-07-22", 109.9),
        ("SW-All*", "2022-07-20", 90.1),
        ("fluxtable*", "2004-10-28", 132.7),
        ("daily-solar*", "2023-10-03", 154),
        ("3-day*", "2023-11-03", 150),
        ("rsga*", "2013-07-25", 105),
        ("noon_flux*", "2025-02-21", 197),
    ],
)
def test_solar_flux(sample, pattern, day, f107):
    fields = fields_at(0.0, 0.0, f"{day}T06", solar_flux=sample(pattern))
    assert fields["f107"] == pytest.approx(f107)


def test_argo_floats_lie_near_the_climatology(sample):
    floats = np.genfromtxt(sample("argo_near*"), delimiter=",", names=True, dtype=None)[::16]
    time = np.array([text.rstrip("Z") for text in floats["time"]], "datetime64[s]")
    source = job_with(salinity=sample("woa18*")).ancillary.salinity
    difference = floats["salinity"] - sample_salinity(source, floats["lat"], floats["lon"], time)
    assert np.median(difference) == pytest.approx(0.06, abs=0.05)
    assert np.std(difference) == pytest.approx(0.30, abs=0.1)
