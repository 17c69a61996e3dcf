"""The arguments of `vmetrics check`."""

from .shared import Commands, add_command, add_fonts, add_options


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "check",
        "report what is wrong with fonts or sources; exit 1 on an error",
        "vmetrics check fonts/ --strict --ignore odd-header",
    )
    add_fonts(parser, "FONT|DIR|SOURCE")
    add_options(parser, "check")
