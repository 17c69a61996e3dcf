"""Send every font that a test writes through OTS, as browsers do before they use a web font.

`conftest.py` does this for all tests. A font may be rejected only if its input was rejected too.
"""

import tempfile
from pathlib import Path

import ots

from vmetrics_build.compiled.containers import container
from vmetrics_build.model import limits

from .verdicts import digest, remembered


def ots_complaints_about(data):
    """The lines that OTS prints about a font's bytes, and "rejected" if it refuses them."""

    def sanitize():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "font")
            path.write_bytes(data)
            result = ots.sanitize(str(path), capture_output=True, text=True, errors="replace")
        lines = [line for line in result.stderr.splitlines() if line.strip()]
        return sorted({*lines, "rejected"} if result.returncode else {*lines})

    return set(remembered(f"ots-{digest(data)}", sanitize))


def _is_rejected(data):
    return "rejected" in ots_complaints_about(data)


class Sanitizer:
    """Watches the fonts that pass through the product. Forked workers report through `folder`."""

    def __init__(self, folder):
        self._inputs, self._faults = folder / "inputs", folder / "faults"
        self._inputs.mkdir()
        self._faults.mkdir()

    def watch(self, monkeypatch):
        """Judge each file as it is packed, since a test may overwrite it or never save it."""
        unpack, pack = container.unpack, container.Container.pack

        def watched_unpack(data):
            (self._inputs / digest(data)).touch()
            return unpack(data)

        def watched_pack(before, faces):
            pieces = pack(before, faces)
            data = b"".join(pieces)
            if _is_rejected(data):
                if _is_rejected(before.data):
                    (self._inputs / digest(data)).touch()
                else:
                    (self._faults / digest(data)).write_text(_fault("a packed font", data), "utf-8")
            return pieces

        monkeypatch.setattr(container, "unpack", watched_unpack)
        monkeypatch.setattr(container.Container, "pack", watched_pack)

    def take_packing_faults(self):
        """Return what was wrong with the fonts that were packed since the last call."""
        faults = []
        for path in self._faults.iterdir():
            faults.append(path.read_text("utf-8"))
            path.unlink()
        return faults

    def faults_in(self, folder):
        """Judge the fonts in a folder: those that fontmake, fontTools or a subprocess saved."""
        rejected = {path: data for path, data in _fonts_in(folder) if _is_rejected(data)}
        if any((self._inputs / digest(data)).exists() for data in rejected.values()):
            return []  # the test gave the product a rejected font, and the others may stem from it
        return [_fault(path.name, data) for path, data in rejected.items()]


def _fault(name, data):
    return f"OTS rejects {name}: {'; '.join(sorted(ots_complaints_about(data) - {'rejected'}))}"


def _fonts_in(folder):
    for path in folder.rglob("*"):
        try:
            if not path.is_file() or path.stat().st_size > limits.FONT_FILE_BYTES:
                continue
            with path.open("rb") as stream:
                signature = stream.read(4)
                if signature in container.SIGNATURES:
                    yield path, signature + stream.read()
        except OSError:  # some tests make a file unreadable
            continue
