import pytest

from l2proc.files.text import decode_text

TEXT = "sst: données/été.nc  # 20 °C – warm\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_editors_file_gives_the_same_text(encoding, ending):
    assert decode_text(TEXT.replace("\n", ending).encode(encoding)) == TEXT


def test_a_pasted_windows_character_leaves_the_rest_alone():
    assert decode_text(TEXT.encode() + "# ±".encode("cp1252")) == TEXT + "# ±"
