"""Change a source together with the designspaces that share its masters, or change nothing."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from ..errors import VMetricsError, require_usable_path
from ..options import Options
from .add_forms import Addition, plan_addition
from .features.joining import CannotJoinError
from .neighbours import family_of, files_of, masters_of
from .text.files import TextFile
from .text.saving import save_in_place
from .text.waiting import KilledSave
from .text.watching import Watch, locking


@dataclass(frozen=True)
class FamilyChange:
    """What a run is going to write.

    Attributes:
        additions: What each source gains. A copy has only one source.
        files: The new files, and then the changed ones.
        notices: Warnings for the user, besides those of the additions.
    """

    additions: Mapping[Path, Addition]
    files: list[TextFile]
    notices: list[str]
    watch: Watch

    def save_in_place(self) -> None:
        """Write all files or none."""
        self.watch.require_unchanged()
        save_in_place(self.files)

    def save_copy(self) -> Path:
        """Write the copy, and return the path of its source."""
        self.watch.require_unchanged()
        (addition,) = self.additions.values()
        return addition.source.save_copy()


@contextlib.contextmanager
def changing(
    path: Path,
    options: Options,
    *,
    in_place: bool = False,
    output: Path | None = None,
    remake: str = "",
    begin_step: Callable[[str], object] = lambda step: None,
) -> Iterator[FamilyChange]:
    """Plan the change to a source and its family. `in_place` keeps other runs away meanwhile."""
    require_usable_path(path)
    sources = [path] if output else family_of(path)
    parts = [part for source in sources for part in (source, *masters_of(source))]
    with locking(parts if in_place else ()):
        watch, notices = Watch(files_of(parts)), []
        killed = KilledSave(watch.real_parts)
        if in_place:
            killed.finish()
        if killed.is_half_made:
            if not in_place:
                raise VMetricsError(f"{killed}; `add-forms --in-place` finishes that change")
            watch = Watch(files_of(parts))
            notices.append(f"{killed}; that change has now been finished")

        additions = {}
        for source in sources:
            with _as_part_of_family(source, path):
                additions[source] = plan_addition(source, options, output, begin_step, remake)
        _require_no_unseen_edits(path, additions)
        files = _merged_files(additions)
        notices += (
            f"{source} shares a master with {path}, so the change covers both"
            for source, addition in additions.items()
            if source != path and addition.source.files
        )
        yield FamilyChange(additions, files, notices, watch)


@contextlib.contextmanager
def _as_part_of_family(source: Path, named: Path) -> Iterator[None]:
    """Say why an error of a source that the user did not name stops the run."""
    try:
        yield
    except VMetricsError as error:
        if source == named or isinstance(error, CannotJoinError):
            raise
        raise VMetricsError(
            f"{source} shares a master with {named}, so both must change or neither; {error}"
        ) from error


def _require_no_unseen_edits(named: Path, additions: Mapping[Path, Addition]) -> None:
    """`check` of one source calls a form stale without seeing the designer's work in another."""
    seen = additions[named].edited if named in additions else ()
    for source, addition in additions.items():
        if unseen := [name for name in addition.edited if name not in seen]:
            raise VMetricsError(
                f"{named} shares a master with {source}, in which '{unseen[0]}' was edited; to "
                f"overwrite that work in all masters, give add-forms {source}"
            )


def _merged_files(additions: Mapping[Path, Addition]) -> list[TextFile]:
    """Return each changed file once. Raise an error if two sources differ about a shared master."""
    for source, other in combinations(additions, 2):
        theirs = set(map(os.path.realpath, masters_of(other)))
        shared = (master for master in masters_of(source) if os.path.realpath(master) in theirs)
        for master in shared:
            if _changed_in(master, additions[source]) != _changed_in(master, additions[other]):
                raise _conflict(master, [source, other])
    files: dict[str, TextFile] = {}
    for addition in additions.values():
        for file in addition.source.files:
            first = files.setdefault(os.path.realpath(file.path), file)
            # Two designspaces may round a glif otherwise, but either drawing interpolates in both.
            if file.path.suffix != ".glif" and first.result() != file.result():
                raise _conflict(file.path, additions)
    return sorted(files.values(), key=lambda file: file.original is not None)


def _conflict(shared: Path, sources: Iterable[Path]) -> VMetricsError:
    return VMetricsError(
        f"{' and '.join(map(str, sources))} need different changes to {shared}, so nothing was "
        "changed; give their masters the same glyphs and features, or let `vmetrics build "
        "--vertical-forms` make the forms"
    )


def _changed_in(master: Path, addition: Addition) -> set[str]:
    """Return the files that an addition changes in a UFO, except those of its sparse layers."""
    folder = Path(os.path.realpath(master))
    paths = (Path(os.path.realpath(file.path)) for file in addition.source.files)
    return {str(path) for path in paths if path.parent in (folder, folder / "glyphs")}
