"""How well the flags catch injected faults: `python -m studies.screening`."""

import tempfile
from pathlib import Path

import numpy as np
import xarray as xr

import l2proc
from l2proc.product.flags import ACCEPTABLE, BEST, MASKS
from l2proc.runner.resources import available_cpus
from l2proc.simulation import Scenario, simulate

_FALSE_ALARMS = MASKS["rfi"] | MASKS["bad_scan"] | MASKS["poor_fit"] | MASKS["out_of_range"]


def retrieve_simulation(scenario: Scenario, folder: Path) -> tuple[xr.Dataset, xr.Dataset]:
    """The product and the truth of a scenario's first granule."""
    job = l2proc.load_job(simulate(folder, scenario, available_cpus()))
    l1b = min(folder.glob("l1b/*.nc"))
    product = l2proc.process_swath(l2proc.open_l1b(l1b, attitude=False), job)
    return product, xr.load_dataset(folder / "truth" / l1b.name)


def detection(product: xr.Dataset, truth: xr.Dataset) -> dict[str, float]:
    """Shares of the samples that hold neither land nor ice."""
    flags = product["quality_flags"].values
    rejected = product["sea_surface_salinity_quality_level"].values < ACCEPTABLE
    sea = (truth["land_fraction"] + truth["sea_ice_fraction"]).values < 1e-5
    rfi, offset = truth["rfi"].values, truth["scan_offset"].values
    strong, clean = sea & (rfi > 5.0), sea & (rfi == 0.0) & (offset == 0.0)
    return {
        "RFI above 5 K flagged rfi": ((flags & MASKS["rfi"]) != 0)[strong].mean(),
        "RFI above 5 K kept from levels 4 and 5": rejected[strong].mean(),
        "bad scans kept from levels 4 and 5": rejected[sea & (offset != 0.0)].mean(),
        "clean samples lost": ((flags & _FALSE_ALARMS) != 0)[clean].mean(),
    }


def worst_bias_at_best_level(product: xr.Dataset, truth: xr.Dataset, level: int = BEST) -> float:
    """In pss, for a scene with no noise. Rain is left out, since it does freshen the sea."""
    error = (product["sea_surface_salinity"] - truth["sea_surface_salinity"].values).values
    chosen = product["sea_surface_salinity_quality_level"].values >= level
    return float(np.abs(error[chosen & (truth["rain_rate"].values == 0.0)]).max())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for nedt in (0.3, 0.67):
            print(f"One orbit with faults, NEDT {nedt} K")
            scene = retrieve_simulation(Scenario(nedt=nedt, faults=True), Path(folder))
            for name, share in detection(*scene).items():
                print(f"  {name:<45}{share:8.2%}")
        scene = retrieve_simulation(Scenario(nedt=0.0, ancillary_errors=False), Path(folder))
        print("One orbit with no noise: the largest error, coasts and ice edges included")
        for level in (BEST, ACCEPTABLE):
            print(f"  level {level} and above: {worst_bias_at_best_level(*scene, level):.3f} pss")


if __name__ == "__main__":
    main()
