import pytest

from l2proc.files.patterns import expand_pattern


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("a.nc", ["a.nc"]),
        ("absent.nc", []),
        ("absent/*.nc", []),
        (".", ["a.nc", "b.txt"]),
        ("*.nc", ["a.nc"]),
        ("run [2]/*.nc", ["run [2]/c.nc"]),
        ("**/*.nc", ["a.nc", "run [2]/c.nc"]),
        ("x" * 300, []),
    ],
)
def test_patterns(tmp_path, pattern, expected):
    (tmp_path / "run [2]").mkdir()
    for name in ("a.nc", "b.txt", ".hidden.nc", "run [2]/c.nc"):
        (tmp_path / name).touch()
    assert expand_pattern(tmp_path / pattern) == [tmp_path / name for name in expected]
