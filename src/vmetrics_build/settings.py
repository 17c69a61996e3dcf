"""Read the settings file: `vmetrics.toml`, or `[tool.vmetrics]` in `pyproject.toml`."""

import codecs
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .errors import VMetricsError, describe, naming, require_usable_path
from .options import DECLARATIONS, FONT_OPTIONS, Options, flag, refuse_contradictions

_OWN_FILE, _SHARED_FILE = "vmetrics.toml", "pyproject.toml"
_MISNAMED_TABLES = "vmetrics-build", "vmetrics_build"
_OUR_HEADING = re.compile(rb"""tool\s*\.\s*["']?vmetrics""")
_OUTPUT_OPTIONS = "output", "output_dir", "output_path", "in_place", "dry_run"


class Settings(NamedTuple):
    """A settings file, and the value that it gives each option that it names."""

    path: Path
    choices: Mapping[str, Any]


def read_settings(path: str | os.PathLike[str] | None = None) -> Options:
    """Return the options that a settings file gives. Nothing else in the Python API reads one.

    Args:
        path: The file. The default is the one that the command would find, from the current
            folder upwards. If there is none, you get the default options.

    Raises:
        VMetricsError: The file cannot be read, or has an unknown key or a wrong value.

    Example:
        >>> apply(font, options=read_settings())
    """
    settings = find_settings() if path is None else load_settings(Path(path))
    choices = settings.choices if settings else {}
    return Options(**{name: value for name, value in choices.items() if name in FONT_OPTIONS})


def find_settings() -> Settings | None:
    """Return the settings in the current folder, or in the nearest one above it that has some."""
    try:
        here = Path.cwd()
    except OSError:  # it has been deleted
        return None
    for folder in (here, *here.parents):
        if os.path.isfile(folder / _OWN_FILE):
            return load_settings(folder / _OWN_FILE)
        if _has_our_table(folder / _SHARED_FILE):
            return load_settings(folder / _SHARED_FILE)
    return None


def load_settings(path: Path) -> Settings:
    """Read a file that must have settings."""
    with naming(shown_path(path)):
        document = _parse(_decode(_read_bytes(path)))
        table = _our_table(document)
        if table is None and path.name == _SHARED_FILE:
            raise VMetricsError("has no [tool.vmetrics] table")
        if not isinstance(table, dict | None):
            raise VMetricsError("tool.vmetrics must be a table")
        return Settings(path, _choices(document if table is None else table, path.parent))


def shown_path(path: Path) -> str:
    """Return a path as the user would type it from the current folder."""
    try:
        return os.path.relpath(path)
    except (ValueError, OSError):  # it is on another drive, or the current folder has gone
        return str(path)


def _has_our_table(path: Path) -> bool:
    """Say whether a pyproject.toml has our table.

    Other tools own this file too, so its faults are ours to report only if it names our table.
    """
    try:
        data = _read_bytes(path) if os.path.isfile(path) else b""
    except VMetricsError:
        return False
    letters = data.replace(b"\0", b"")  # those of ASCII, in whatever encoding the file has
    if b"vmetrics" not in letters:
        return False
    try:
        return not _tools(_parse(_decode(data))).keys().isdisjoint(["vmetrics", *_MISNAMED_TABLES])
    except VMetricsError:
        return bool(_OUR_HEADING.search(letters))


def _tools(document: Mapping[str, Any]) -> dict[str, Any]:
    tools = document.get("tool")
    return tools if isinstance(tools, dict) else {}


def _our_table(document: Mapping[str, Any]) -> Any:
    tools = _tools(document)
    for name in _MISNAMED_TABLES:
        if name in tools:
            raise VMetricsError(f"the table [tool.{name}] must be named [tool.vmetrics]")
    return tools.get("vmetrics")


def _read_bytes(path: Path) -> bytes:
    try:
        return require_usable_path(path).read_bytes()
    except OSError as error:
        raise VMetricsError(f"cannot be read ({describe(error)})") from None


def _decode(data: bytes) -> str:
    # Windows PowerShell writes UTF-16.
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise VMetricsError(f"line {line} is not UTF-8; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _parse(text: str) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise VMetricsError(f"is not valid TOML: {describe(error)}") from None


def _choices(table: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    choices: dict[str, Any] = {}
    for key, value in table.items():
        name = key.replace("-", "_")
        if name not in DECLARATIONS and isinstance(value, dict):
            raise VMetricsError(f"unknown table '{key}'; all commands share one set of keys")
        if name not in DECLARATIONS:
            raise VMetricsError(_unknown_key(key))
        if name in choices:
            raise VMetricsError(f"'{key}' is set twice, once with - and once with _")
        with naming(key):
            choices[name] = _checked(name, value, folder)
    if choices.get("rebase") is False:  # as --no-rebase turns --rebase off
        choices.setdefault("no_rebase", True)
    refuse_contradictions(choices)
    return choices


def _checked(name: str, value: object, folder: Path) -> Any:
    declaration = DECLARATIONS[name]
    if declaration.parse is None:
        if not isinstance(value, bool):
            raise VMetricsError(f"expected true or false, without quotation marks, not {value!r}")
        return value
    if isinstance(value, bool):
        raise VMetricsError(f"expected {declaration.metavar}, not {str(value).lower()}")
    parsed = declaration.parse(value)
    return folder / os.path.expanduser(parsed) if declaration.is_path else parsed


def _unknown_key(key: str) -> str:
    from difflib import get_close_matches

    if key.replace("-", "_") in _OUTPUT_OPTIONS:
        return f"'{key}' is no setting; say on the command line where the output goes"
    keys = [flag(name).removeprefix("--") for name in DECLARATIONS]
    (nearest,) = get_close_matches(key.lower().replace("_", "-").lstrip("-"), keys, 1, cutoff=0)
    return f"unknown key '{key}'; the nearest one is '{nearest}'"
