"""Jobs that each make one folder. A cluster's workers need no shared disk: files travel with the job."""

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from schoolsim.batch.files import whole
from schoolsim.batch.workers import Risk, Workers

Maker = Callable[[int, Mapping[str, Path], Path], None]
"""From a realisation's number and the files that it may read, fills an empty folder."""


@dataclass(frozen=True)
class Job:
    number: int
    target: Path
    reads: Mapping[str, Path] = field(default_factory=dict)


def do_jobs(
    maker: Maker,
    jobs: Sequence[Job],
    workers: Workers,
    label: str,
    *,
    fork: bool = True,
    if_killed: Maker | None = None,
    keep_apart: bool = False,
) -> None:
    """Each target appears whole, or not at all. ``if_killed`` makes that of a job which kills its worker."""
    make: Callable[[Maker, Any], Any] = _make_elsewhere if workers.scheduler else _make_here
    risk = Risk(partial(make, if_killed), keep_apart) if if_killed else None
    if not workers.scheduler:
        for _ in workers.map(partial(make, maker), jobs, label, fork=fork, risk=risk):
            pass
        return
    for (index, _, _), files in workers.map(partial(make, maker), _Packed(jobs), label, risk=risk):
        with _draft_of(jobs[index]) as draft:
            _unpack(files, draft)


@contextmanager
def _draft_of(job: Job) -> Iterator[Path]:
    job.target.parent.mkdir(exist_ok=True)
    with whole(job.target) as draft:
        draft.mkdir()
        yield draft


def _make_here(maker: Maker, job: Job) -> None:
    if job.target.exists():  # it was finished as another worker died
        return
    with _draft_of(job) as draft:
        maker(job.number, job.reads, draft)


_Packet = tuple[int, int, dict[str, bytes]]


@dataclass(frozen=True)
class _Packed(Sequence[_Packet]):
    """Each job's place, number and files. They are read only when the job is sent."""

    jobs: Sequence[Job]

    def __len__(self) -> int:
        return len(self.jobs)

    def __getitem__(self, index: int) -> _Packet:  # type: ignore[override]
        job = self.jobs[index]
        return index, job.number, {name: path.read_bytes() for name, path in job.reads.items()}


def _make_elsewhere(maker: Maker, packet: _Packet) -> dict[str, bytes]:
    _, number, files = packet
    with tempfile.TemporaryDirectory() as reads, tempfile.TemporaryDirectory() as draft:
        maker(number, _unpack(files, Path(reads)), Path(draft))
        return {
            path.relative_to(draft).as_posix(): path.read_bytes() for path in Path(draft).rglob("*") if path.is_file()
        }


def _unpack(files: Mapping[str, bytes], folder: Path) -> dict[str, Path]:
    for name, contents in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(contents)
    return {name: folder / name for name in files}
