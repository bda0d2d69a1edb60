"""Where ``schoolsim`` and ``python -m schoolsim`` begin."""

import atexit
import gc

from schoolsim.cli.main import main


def start() -> None:
    """The process of the command. Its imports make many lasting objects, which the collector need not search."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    main()


if __name__ == "__main__":
    start()
