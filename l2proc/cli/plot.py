"""`l2proc plot`."""

import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from l2proc.cli.summary import shown
from l2proc.errors import JobError


class View(StrEnum):
    AUTO = "auto"
    WORLD = "world"
    NORTH = "north"
    SOUTH = "south"


class Look(StrEnum):
    FORE = "fore"
    AFT = "aft"


Pair = tuple[float, float] | None
Box = tuple[float, float, float, float] | None


def plot(
    product: Annotated[Path, Argument(help="A swath, gridded or composite file.", readable=False)],
    variable: Annotated[
        str | None, Argument(help="Or one flag, such as rfi. The default is the salinity.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="The PNG to write.")
    ] = None,
    view: Annotated[View, Option(case_sensitive=False, help="The part of the Earth.")] = View.AUTO,
    region: Annotated[Box, Option(metavar="S N W E", help="Zoom to this box, in degrees.")] = None,
    limits: Annotated[Pair, Option("--range", metavar="LOW HIGH", help="Of the colours.")] = None,
    min_quality: Annotated[int, Option(min=0, max=5, help="Leave out lower quality levels.")] = 0,
    look: Annotated[Look | None, Option(case_sensitive=False, help="One half of the scan.")] = None,
    sample: Annotated[
        tuple[int, int] | None, Option(metavar="SCAN SAMPLE", help="Explain this sample, from 0.")
    ] = None,
    at: Annotated[Pair, Option(metavar="LAT LON", help="Explain the nearest sample.")] = None,
) -> None:
    """Map a variable of a product, or draw one sample's ladder from Level-1b to the flat sea."""
    _check_numbers(region, limits, at)
    if product.is_dir():
        raise JobError(f"{product}: is a folder. Name one of the .nc files in it.")
    if output and output.suffix.lower() != ".png":
        raise JobError(f"--output {output} must be a file whose name ends in .png.")
    if region and view is not View.AUTO:
        raise JobError("--region and --view both choose the view. Give one of them.")
    if sample or at:
        if (
            (sample and (at or look))
            or variable
            or region
            or limits
            or min_quality
            or view != "auto"
        ):
            raise JobError(
                "A ladder takes either --sample, or --at and perhaps --look, and no other choice."
            )
        output = _explain(product, sample, at, look, output)
    else:
        from l2proc.plots.variable_map import Choices, draw_map

        variable = variable or "sea_surface_salinity"
        output = output or Path(f"{product.stem}_{variable}.png")
        draw_map(product, variable, Choices(view, region, limits, min_quality, look), output)
    typer.echo(f"Wrote {shown(output)}")


def _explain(
    product: Path, index: tuple[int, int] | None, at: Pair, look: Look | None, output: Path | None
) -> Path:
    from l2proc.plots.ladder import describe_sample, draw_ladder
    from l2proc.plots.sample import sample_by_index, sample_nearest

    sample = (
        sample_nearest(product, *at, look) if at else sample_by_index(product, *index or (0, 0))
    )
    typer.echo("\n".join(describe_sample(sample)))
    output = output or Path("{}_scan{}_sample{}.png".format(product.stem, *sample.index))
    draw_ladder(sample, output)
    return output


def _check_numbers(region: Box, limits: Pair, at: Pair) -> None:
    if region and not (-90 <= region[0] < region[1] <= 90 and math.isfinite(sum(region))):
        raise JobError("--region takes south, north, west and east, such as -10 10 170 -150.")
    if limits and not -math.inf < limits[0] < limits[1] < math.inf:
        raise JobError("--range takes the low end, then the high end.")
    if at and not (abs(at[0]) <= 90 and math.isfinite(at[1])):
        raise JobError("--at takes a latitude of -90 to 90, then a longitude.")
