"""Read the settings file: `vmetrics.toml`, or `[tool.vmetrics]` in `pyproject.toml`."""

import codecs
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from .errors import VMetricsError, describe, naming
from .options import DECLARATIONS, FONT_OPTIONS, Options, flag, refuse_contradictions

_OWN_FILE, _SHARED_FILE = "vmetrics.toml", "pyproject.toml"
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
        document = _parse(_read_text(path))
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
    """Other tools own this file too. A fault in it is ours to report only if it names our table."""
    text = ""
    try:
        text = _read_text(path) if os.path.isfile(path) else ""
        return "vmetrics" in text and _our_table(_parse(text)) is not None
    except VMetricsError:
        return "tool.vmetrics" in text


def _our_table(document: Mapping[str, Any]) -> Any:
    tools = document.get("tool")
    return tools.get("vmetrics") if isinstance(tools, dict) else None


def _read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise VMetricsError(f"cannot be read ({describe(error)})") from None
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
