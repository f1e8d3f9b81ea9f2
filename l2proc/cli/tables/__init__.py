"""`l2proc tables`: one command for each table that can be built."""

import typer

from l2proc.cli.tables import land, sky, sun_glint

app = typer.Typer(help="Build the tables that a run interpolates.", no_args_is_help=True)
app.command()(sky.sky)
app.command()(sky.fit_sky)
app.command()(land.land)
app.command()(sun_glint.sun_glint)
