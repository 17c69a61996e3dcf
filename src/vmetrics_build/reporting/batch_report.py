"""The results of many files, with what is alike given once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from ..findings import Finding
from ..pipeline.batch.run import Topic
from ..report import Report
from .terminal import columns, printable
from .text_report import character_rows, form_rows
from .wording import describe_em_box, describe_other_defaults, how_to_pin, plural, remedy

_FILES_NAMED = 3
_WIDTH = 100


def finding_topics(findings: Iterable[Finding]) -> tuple[Topic, ...]:
    """Return one topic for each kind of finding in a file."""
    topics = (
        Topic(
            f"{finding.level} {finding.code}",
            (
                printable(finding.message),
                f"What a reader sees: {finding.effect}",
                f"To fix: {printable(remedy(finding))}",
            ),
            variant=finding.fix_options,
        )
        for finding in findings
    )
    return tuple({topic.key: topic for topic in topics}.values())


def fix_topics(status: str, reports: Sequence[Report]) -> tuple[Topic, ...]:
    """Return what was done to a file, as a topic."""
    tables = sorted({tag for report in reports for tag in report.changed_tables})
    box = reports[0].em_box
    heading = f"{status} ({', '.join(tables)})" if tables else status
    lines = [f"em-box {describe_em_box(box)}"]
    if box.is_guess:
        lines.append(how_to_pin(box))
    if unusual := describe_other_defaults(reports[0].other_defaults):
        lines.append(unusual)
    lines += [" ".join(row) for row in (*form_rows(reports[0]), *character_rows(reports[0]))]
    # A file with a kind of default or a language of its own must stand out.
    languages = tuple(report.language.tag for report in reports if report.language)
    variant = box.is_guess, tuple(reports[0].other_defaults), languages
    return (Topic(heading, tuple(lines), variant=variant),)


def finding_labels(findings: Iterable[Finding], prefix: str = "") -> tuple[str, ...]:
    """Return the labels under which the closing table counts a file."""
    return tuple({f"{prefix}{finding.level} {finding.code}" for finding in findings})


def grouped_lines(results: Iterable[tuple[Path, Sequence[Topic]]]) -> Iterator[str]:
    """Yield each topic once, with some of its files. If they differ, the first is the example."""
    groups: dict[tuple[str, object], list[tuple[Path, Topic]]] = defaultdict(list)
    for path, topics in results:
        for topic in topics:
            groups[topic.key].append((path, topic))

    def by_heading_then_size(members: list[tuple[Path, Topic]]) -> tuple[str, int]:
        _, topic = members[0]
        return topic.heading, -len(members)

    for members in sorted(groups.values(), key=by_heading_then_size):
        path, topic = members[0]
        yield f"{topic.heading}: {plural(len(members), 'file')}"
        yield f"  {some_files([path for path, _ in members])}"
        if any(other.lines != topic.lines for _, other in members):
            yield f"  The details differ. In {printable(path.name)}:"
        yield from (f"    {line}" for line in topic.lines)


def count_lines(counts: Mapping[str, int]) -> list[str]:
    """Return the table of how many files have each finding."""
    rows = [(f"{count:,}", label) for label, count in sorted(counts.items())]
    return [f"  {line}" for line in columns(rows, right=[0])]


def some_files(paths: Sequence[Path]) -> str:
    """Name the first few files on one line, and count the others."""
    names = [printable(path.name) for path in paths[:_FILES_NAMED]]
    while len(names) > 1 and len(", ".join(names)) > _WIDTH - 20:
        names.pop()
    more = len(paths) - len(names)
    return ", ".join(names) + (f" and {more:,} more" if more else "")
