"""`tocsin plan`"""

import typer

from tocsin._cli import plan_coast, plan_network

app = typer.Typer(help="Work out range, noise, channels and links.", no_args_is_help=True, rich_markup_mode=None)
app.command("noise")(plan_coast.noise)
app.command("range")(plan_coast.service_range)
app.command("site")(plan_coast.watch_site)
app.command("intermod")(plan_network.intermod)
app.command("spectrum")(plan_network.spectrum)
app.command("channels")(plan_network.channels)
app.command("link")(plan_network.link)
