"""`vmetrics proof`"""

import os
from argparse import Namespace

from ..compiled.containers.writing import write_whole
from ..errors import VMetricsError
from ..proof.contents import make_proof, with_changed_characters
from ..proof.page import proof_page
from ..proof.picture import proof_picture
from ..proof.samples import PARAGRAPHS
from ..proof.style import ProofStyle, parse_features
from ..reporting.terminal import print_message, printable
from ..shaping.text_style import UNTAGGED
from .face_input import open_face, refuse_unused_options


def run(arguments: Namespace) -> int:
    """Write the proof, and return the exit code."""
    paths, options, text = arguments.fonts, arguments.options, arguments.text
    refuse_unused_options(arguments, paths)
    suffix = arguments.output.suffix.lower()
    if suffix not in (".html", ".htm", ".svg"):
        raise VMetricsError(f"{arguments.output}: the proof's name must end in .html or .svg")
    if os.path.realpath(arguments.output) in map(os.path.realpath, paths):
        raise VMetricsError(
            f"{arguments.output}: the proof would overwrite the font; name another file"
        )
    style = ProofStyle(options.language or UNTAGGED, parse_features(arguments.features))

    # Of a source's letters, only those in this text are drawn.
    drawn = "".join(PARAGRAPHS.values()) if text is None else text
    fonts = [(path, open_face(path, arguments.face, options, drawn)) for path in paths]
    proof = make_proof(fonts, text, style, options)
    if suffix == ".svg":
        document = proof_picture(with_changed_characters(proof) if text is None else proof)
    else:
        document = proof_page(proof)
    write_whole(arguments.output, [document.encode()])
    for notice in proof.notices():
        print_message(f"warning: {notice}")
    print(printable(arguments.output))
    return 0
