"""The arguments that the commands which take a job share."""

from pathlib import Path
from typing import Annotated

import typer

JobFile = Annotated[Path, typer.Argument(metavar="JOB", help="The job file.", readable=False)]
Start = Annotated[
    str | None, typer.Option(metavar="TIME", help="Leave out granules that end before this (UTC).")
]
End = Annotated[
    str | None,
    typer.Option(metavar="TIME", help="Leave out granules that begin at or after this (UTC)."),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Override a job key, like output.quicklook=false."
    ),
]
