"""The version of the file format that a Glyphs source has."""

import re
from pathlib import Path

from ...errors import VMetricsError

_NEWEST_VERSION = 3
_VERSION = re.compile(rb'\.formatVersion"?\s*=\s*"?(\d+)')
_HEADER_BYTES = 1024  # the keys that begin with a dot come first


def require_known_format(path: Path) -> None:
    """Refuse a format that glyphsLib would take for version 2, and then fail on."""
    try:
        with (path / "fontinfo.plist" if path.is_dir() else path).open("rb") as stream:
            version = _VERSION.search(stream.read(_HEADER_BYTES))
    except OSError:
        return  # its reader will say what is wrong
    if version and int(version[1]) > _NEWEST_VERSION:
        raise VMetricsError(
            f"{path}: is in version {int(version[1])} of the Glyphs format, which glyphsLib cannot "
            f"read; choose version {_NEWEST_VERSION} as the file format in Font Info, and save it"
        )
