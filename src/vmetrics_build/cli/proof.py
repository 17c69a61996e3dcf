"""`vmetrics proof`"""

import os
from argparse import Namespace
from pathlib import Path

from ..compiled.containers.writing import write_whole
from ..errors import VMetricsError
from ..pipeline.from_source import is_source
from ..proof.contents import Proof, ProofFile, make_proof, with_changed_characters
from ..proof.page import proof_page
from ..proof.picture import proof_picture
from ..proof.samples import PARAGRAPHS
from ..proof.style import ProofStyle, parse_features
from ..reporting.terminal import print_warnings, printable
from ..shaping.text_style import UNTAGGED
from .face_input import open_face, open_faces, refuse_unused_options, require_face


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

    def proof_of(drawn: str, *, warns: bool) -> Proof:
        files = [_open(path, arguments, drawn, warns=warns) for path in paths]
        proof = make_proof(files, arguments.face, text, style, options)
        return with_changed_characters(proof) if suffix == ".svg" and text is None else proof

    # Only a first build of a source shows which of its letters the proof will draw.
    likely = "".join(PARAGRAPHS.values()) if text is None else text
    proof = proof_of(likely, warns=True)
    if lacking := proof.letters_to_compile():
        proof = proof_of(likely + lacking, warns=False)
    document = proof_picture(proof) if suffix == ".svg" else proof_page(proof)
    write_whole(arguments.output, [document.encode()])
    print_warnings(proof.notices())
    print(printable(arguments.output))
    return 0


def _open(path: Path, arguments: Namespace, drawn: str, *, warns: bool) -> ProofFile:
    """Read a file. Of a source's ideographs and syllables, only those in `drawn` get outlines."""
    face = arguments.face
    if not is_source(path):
        if len(arguments.fonts) != 2:  # only a comparison needs every face
            return ProofFile(path, {face: open_face(path, face)})
        faces = open_faces(path)
        require_face(path, face, len(faces))
        return ProofFile(path, dict(enumerate(faces)))
    from ..authoring.stale import build_to_check  # a font should not wait for these modules
    from ..sources.quick_build.boxes import Boxing

    built, stale = build_to_check(path, arguments.options, drawn)
    if warns:
        print_warnings(built.notices)
    require_face(path, face, len(built.fonts))
    boxing, codes = Boxing(frozenset(drawn)), built.fonts[face].cmap[0].tolist()
    boxed = frozenset("".join(boxing.boxed_characters("", [code]) for code in codes))
    return ProofFile(path, dict(enumerate(built.fonts)), boxed, dict(enumerate(stale)))
