"""Ending a process together with those that it started."""

import os
from contextlib import suppress

import psutil


def kill_with_children(process: psutil.Process) -> None:
    """The parent goes first, so that it starts no more, unless it is the caller."""
    with suppress(psutil.NoSuchProcess):
        children = process.children(recursive=True)
        for member in [*children, process] if process.pid == os.getpid() else [process, *children]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
