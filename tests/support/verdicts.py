"""Remember what a judge said about some bytes, so that a run judges equal fonts once."""

import json
import os
import tempfile
from hashlib import blake2b
from pathlib import Path

FOLDER_VARIABLE = "VMETRICS_TEST_VERDICTS"  # one folder for all workers of a run
_replace = os.replace  # the tests of saving count the calls of `os.replace`, and let them fail


def digest(data):
    return blake2b(data, digest_size=16).hexdigest()


def remembered(name, judge):
    """Return `judge()`, which must be plain JSON data. `name` says who judges which bytes."""
    folder = os.environ.get(FOLDER_VARIABLE)
    if folder is None:
        return judge()
    path = Path(folder, name)
    if not path.exists():
        verdict = json.dumps(judge())
        # Another worker must never read half a verdict.
        with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
            draft.write(verdict)
        _replace(draft.name, path)
    return json.loads(path.read_text("ascii"))
