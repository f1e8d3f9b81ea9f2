"""`l2proc tables`: one command for each table that can be built."""

import typer

from l2proc.cli.tables import land, roughness, sky, sun_glint, tune

app = typer.Typer(help="Build the tables that a run interpolates.", no_args_is_help=True)
app.command()(roughness.roughness)
app.command()(tune.tune)
app.command()(sky.sky)
app.command()(sky.fit_sky)
app.command()(land.land)
app.command()(sun_glint.sun_glint)
