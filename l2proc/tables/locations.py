"""Where the shipped tables live."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
AUX_DATA = _PACKAGE / "aux_data"
if not AUX_DATA.is_dir():  # a checkout keeps it beside the package
    AUX_DATA = _PACKAGE.parent / "aux_data"

LAND_TABLE = AUX_DATA / "land.nc"
ROUGHNESS_TABLE = AUX_DATA / "roughness.nc"
SKY_TABLE = AUX_DATA / "sky_model.nc"
