import sys

import numpy as np
import pytest
from support.ancillary_files import HOUR, NOON, fields_at

from l2proc.errors import InputError

eccodes = pytest.importorskip("eccodes")


def add_message(path, sample, field, **keys):
    """Append a field, given as a function of latitude and longitude, to a file."""
    message = eccodes.codes_grib_new_from_samples(sample)
    values = field(*(eccodes.codes_get_array(message, key) for key in ("latitudes", "longitudes")))
    for key, value in ({"dataDate": 20290315, "dataTime": 1200, "bitsPerValue": 24} | keys).items():
        eccodes.codes_set(message, key, value)
    eccodes.codes_set(message, "bitmapPresent", 1)
    eccodes.codes_set(message, "missingValue", 1e20)
    eccodes.codes_set_values(message, np.nan_to_num(values, nan=1e20))
    with path.open("ab") as file:
        eccodes.codes_write(message, file)
    eccodes.codes_release(message)
    return path


def sea(lat, lon):
    return np.where(lat < 40, 280 + 0.1 * lat + 4 * np.sin(np.radians(lon)), np.nan)


@pytest.mark.parametrize(
    "sample",
    [
        "regular_ll_sfc_grib1",
        "regular_ll_sfc_grib2",
        "regular_gg_sfc_grib2",
        "reduced_gg_pl_32_grib1",
    ],
)
def test_editions_and_grids(tmp_path, sample):
    path = add_message(
        tmp_path / "sst.grib", sample, sea, paramId=34, typeOfLevel="surface", level=0
    )
    fields = fields_at([21.3, 58.0], 13.7, sst=path)
    assert fields["sst"][0] == pytest.approx(sea(21.3, 13.7), abs=0.005)
    assert list(fields["ancillary_missing"]) == [False, True]
    assert list(tmp_path.iterdir()) == [path]


def test_a_forecast_of_wind_and_rain(tmp_path):
    path, sample = tmp_path / "forecast.grib", "regular_ll_sfc_grib1"
    for step, east in ((0, 1.0), (6, 7.0)):
        add_message(path, sample, lambda lat, _, u=east: 0 * lat + u, shortName="10u", step=step)
        add_message(path, sample, lambda lat, _: 0 * lat + 4, shortName="10v", step=step)
    add_message(
        path,
        sample,
        lambda lat, _: 0 * lat + 0.012,
        shortName="tp",
        stepType="accum",
        stepRange="0-6",
    )
    fields = fields_at(20.0, 10.0, NOON + 2 * HOUR, wind=path, rain=path)
    assert (fields["wind_speed"], fields["rain_rate"]) == pytest.approx((5, 2), rel=1e-5)


def test_pressure_levels(tmp_path):
    path = tmp_path / "levels.grib"
    for level, kelvin in {
        1000: 287.4,
        700: 268.6,
        500: 251.9,
        300: 228.6,
        200: 216.7,
        50: 217.2,
    }.items():
        for name, value in (("t", kelvin), ("q", 0.0)):
            add_message(
                path,
                "regular_ll_pl_grib2",
                lambda lat, _, v=value: 0 * lat + v,
                shortName=name,
                level=level,
            )
    fields = fields_at(20.0, 10.0, atmosphere=path, corrections={"atmosphere": "profile"})
    assert fields["tb_up"] == pytest.approx(3.30, abs=0.03)


def test_truncation_and_a_missing_extra(tmp_path, monkeypatch):
    path = add_message(
        tmp_path / "sst.grib",
        "regular_ll_sfc_grib1",
        sea,
        paramId=34,
        typeOfLevel="surface",
        level=0,
    )
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match="cannot be read as GRIB"):
        fields_at(20.0, 10.0, sst=path)
    monkeypatch.setitem(sys.modules, "eccodes", None)
    with pytest.raises(InputError, match=r"l2proc\[grib\]"):
        fields_at(20.0, 10.0, sst=path)
