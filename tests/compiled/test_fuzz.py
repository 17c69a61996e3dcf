"""A short run of the mutation tests."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory with RLIMIT_AS")
def test_mutated_inputs_give_a_result_or_our_error():
    command = [sys.executable, Path(__file__).parents[1] / "fuzz.py", "500"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each would count against the cap
    run = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert run.returncode == 0, run.stderr
    # Mutations that were all refused, or all harmless, would prove little.
    tallies = re.findall(r"(\d+) accepted, (\d+) refused", run.stdout)
    assert len(tallies) == 6
    assert all(int(count) >= 20 for tally in tallies for count in tally)
