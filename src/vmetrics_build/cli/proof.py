"""`vmetrics proof`"""

import os
from argparse import Namespace

from ..compiled.containers.writing import write_whole
from ..errors import VMetricsError
from ..proof.page import proof_page
from ..proof.picture import proof_picture
from ..proof.specimen import at_extremes, set_specimens
from ..reporting.terminal import print_message, printable
from .face_input import open_face


def run(arguments: Namespace) -> int:
    """Write the proof, and return the exit code."""
    paths = [path for path in (arguments.font, arguments.after) if path]
    suffix = arguments.output.suffix.lower()
    if suffix not in (".html", ".htm", ".svg"):
        raise VMetricsError(f"{arguments.output}: the proof's name must end in .html or .svg")
    if os.path.realpath(arguments.output) in map(os.path.realpath, paths):
        raise VMetricsError(
            f"{arguments.output}: the proof would overwrite the font; name another file"
        )

    fonts = [(path, open_face(path, arguments.face)) for path in paths]
    specimens, notices = set_specimens(fonts, arguments.text, arguments.location)
    extremes = [] if arguments.location else at_extremes(specimens)
    document = (proof_picture if suffix == ".svg" else proof_page)(specimens, extremes)
    write_whole(arguments.output, [document.encode()])
    for notice in notices:
        print_message(f"warning: {notice}")
    print(printable(arguments.output))
    return 0
