"""Read the files of a source as they will be once some changes are saved."""

import os
from collections.abc import Mapping
from pathlib import Path

from ..features.includes import Tokens, decode_feature_file, read_feature_file
from ..features.lexer import FeatureFile


class UnsavedFiles:
    """The new bytes of some files. All other files are as on the disk."""

    def __init__(self, files: Mapping[Path, bytes]) -> None:
        self._files = {Path(os.path.realpath(path)): data for path, data in files.items()}

    def get(self, path: Path) -> bytes | None:
        """Return the new bytes of a file, or None if the file stays as it is."""
        return self._files.get(Path(os.path.realpath(path)))

    def read(self, path: Path) -> bytes:
        """Return the bytes that a file will have."""
        data = self.get(path)
        return path.read_bytes() if data is None else data

    def in_folder(self, folder: Path) -> dict[str, bytes]:
        """Return the new bytes of the files in a folder, by their names."""
        folder = Path(os.path.realpath(folder))
        return {path.name: data for path, data in self._files.items() if path.parent == folder}

    def with_includes(self, root: FeatureFile, include_dir: Path) -> str:
        """Return feature code with its includes written in. feaLib would read them from disk."""
        tokens = Tokens(
            root, include_dir, skip=lambda text: "include" not in text, read=self._feature_file
        )
        list(tokens)  # reading them fills in each file's `includes`
        return root.with_includes()

    def _feature_file(self, path: Path) -> FeatureFile:
        data = self.get(path)
        return read_feature_file(path) if data is None else decode_feature_file(data, path)
