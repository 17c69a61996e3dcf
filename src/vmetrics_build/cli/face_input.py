"""Open the one face that `show` or `proof` looks at."""

from pathlib import Path

from ..compiled.containers.container import open_container
from ..compiled.faces import CompiledFont, read_faces
from ..errors import VMetricsError, naming
from ..pipeline.batch.cores import usable_cores
from ..reporting.wording import plural


def open_face(path: Path, index: int) -> CompiledFont:
    """Read one face of a font file."""
    with naming(path):
        fonts = open_container(path).fonts
        if not 0 <= index < len(fonts):
            raise VMetricsError(
                f"has {plural(len(fonts), 'face')}; give --face 0 to {len(fonts) - 1}"
            )
        return read_faces([fonts[index].tables], usable_cores())[0]
