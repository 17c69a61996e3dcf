"""Quote a word of a command for the shell that the user has."""

import os
import re
import shlex
import sys

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:/\\+-]+")


def quote(word: str) -> str:
    """Return the word so that the user's shell reads it as one argument."""
    # Git Bash and MSYS2 set SHELL. Only cmd.exe sets PROMPT.
    if sys.platform != "win32" or "SHELL" in os.environ:
        return shlex.quote(word)
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    if "PROMPT" not in os.environ and re.search("[$`]", word):  # PowerShell would expand these
        return "'" + re.sub("(['‘’])", r"\1\1", word) + "'"
    return f'"{word}"'
