import netCDF4
import pytest

from l2proc import InputError, open_l1b


def refusal(path):
    with pytest.raises(InputError) as raised:
        open_l1b(path)
    assert str(raised.value).startswith(str(path))
    return str(raised.value)


@pytest.mark.parametrize(("kept", "cause"), [(0, "empty"), (0.5, "truncated")])
def test_a_file_cut_short(granule, kept, cause):
    path, _ = granule("a")
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    assert cause in refusal(path)


def test_a_file_of_something_else(tmp_path):
    netCDF4.Dataset(tmp_path / "other.nc", "w").close()
    assert "not a CIMR Level-1b" in refusal(tmp_path / "other.nc")
    assert "no such file" in refusal(tmp_path / "absent.nc")


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda band: band.renameVariable("OZA", "x"), "no variable OZA"),
        (lambda band: band["brightness_temperature_v"].setncattr("units", "W"), "not in K"),
        (lambda band: band["time_earth"].setncattr("units", "ticks"), "unknown time units"),
        (lambda band: band["time_earth"].__setitem__(..., 0.0), "no sample has a valid time"),
    ],
)
def test_a_file_that_breaks_its_layout(granule, edit, cause):
    assert cause in refusal(granule("a", lambda file: edit(file["L_BAND"]))[0])


@pytest.mark.parametrize(("scans", "cause"), [(0, "no samples"), (10**9, "the limit is")])
def test_sizes_beyond_reason_are_refused_unread(tmp_path, scans, cause):
    with netCDF4.Dataset(tmp_path / "huge.nc", "w") as file:
        band = file.createGroup("L_BAND")
        band.createDimension("scan", scans)
        band.createDimension("sample", 691)
        band.createVariable("brightness_temperature_v", "f4", ("scan", "sample"), zlib=True)
    assert cause in refusal(tmp_path / "huge.nc")
