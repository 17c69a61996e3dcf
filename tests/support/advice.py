"""Do what a finding says."""

import re
import shlex
from pathlib import Path


def follow(vmetrics, finding):
    """Run its command. If that names FILE.fea, the file gets the finding's feature code."""
    Path("FILE.fea").write_text(finding["feature_code"] or "", "utf-8")
    return vmetrics(*shlex.split(finding["command"])[1:])


def printed_commands(report):
    """The whole commands in what `check` printed, for one file or for a group of them."""
    lines = re.findall(r"(?m)^ +(?:The fix command for this file: )?vmetrics (fix .*)$", report)
    return list(map(shlex.split, lines))


def run_printed_commands(vmetrics, *arguments):
    """Run `check`, and then each command as it was printed. Return those commands."""
    commands = printed_commands(vmetrics("check", *arguments, status=None).out)
    for command in commands:
        vmetrics(*command)
    return commands


def with_a_remedy(vmetrics, *arguments):
    """The file and the code of each finding that has a command."""
    files = vmetrics("check", *arguments, "--json", status=None).json["files"]
    return {
        (Path(file["path"]).name, finding["code"])
        for file in files
        for face in file["faces"]
        for finding in face["findings"]
        if finding["command"]
    }
