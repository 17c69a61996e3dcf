"""The arguments of `vmetrics build`."""

from .shared import Commands, add_command, add_options


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "build",
        "compile sources with fontmake, with right vertical metrics",
        "vmetrics build MyFont.designspace -o variable --output-dir fonts",
        usage="vmetrics build SOURCE... [any fontmake option] [options]",
    )
    parser.description = (
        f"{parser.description}.\n"
        "SOURCE is a .ufo, .ufoz, .designspace, .glyphs or .glyphspackage. Every other option\n"
        "goes to fontmake, whose output paths and defaults apply: see `fontmake --help`."
    )
    add_options(parser, "build")
