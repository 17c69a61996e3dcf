"""Do what a finding says."""

import shlex
from pathlib import Path


def follow(vmetrics, finding):
    """Run its command. If that names FILE.fea, the file gets the finding's feature code."""
    Path("FILE.fea").write_text(finding["feature_code"] or "", "utf-8")
    return vmetrics(*shlex.split(finding["command"])[1:])
