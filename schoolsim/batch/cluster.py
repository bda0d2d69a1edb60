"""Work on an existing Dask cluster."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from threadpoolctl import threadpool_limits

from schoolsim.errors import InputError
from schoolsim.version import __version__

_CONNECT_SECONDS = 10


def on_cluster(
    address: str, task: Callable[[Any], Any], items: Sequence[Any], if_killed: Callable[[Any], Any] | None = None
) -> Iterator[tuple[Any, Any]]:
    """Each item with its result. Dask repeats the work of a lost worker, so a task must have no side effect."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise InputError('A scheduler needs Dask. In a checkout of schoolsim, run: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from None

    with client:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = client.submit(
                _receive, _Parcel(task), __version__, pure=False
            )  # unlike a scatter, it outlives workers
        waiting, finished = iter(items), as_completed(loop=client.loop)
        running: dict[Any, Any] = {}

        def top_up() -> None:
            for item in islice(waiting, max(2 * sum(client.nthreads().values()) + 2 - len(running), 0)):
                future = client.submit(_do, shared, _Parcel(item), pure=False)
                running[future] = item
                finished.add(future)

        top_up()
        for future in finished:
            item = running.pop(future)
            try:
                yield item, future.result()
            except KilledWorker:
                if if_killed is None:
                    raise OSError("Dask's workers keep dying on one task; see their logs and memory limit") from None
                yield item, if_killed(item)
            top_up()


class _Parcel:
    """Hides its contents from Dask, which would otherwise search them for futures and rebuild them."""

    def __init__(self, contents: Any) -> None:
        self.contents = contents


def _receive(task: _Parcel, version: str) -> _Parcel:
    if version != __version__:
        raise InputError(f"The cluster has schoolsim {__version__}, not {version}. Install the same on both.")
    return task


def _do(task: _Parcel, item: _Parcel) -> Any:
    threadpool_limits(1)
    return task.contents(item.contents)
