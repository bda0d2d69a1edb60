"""Prints the cost of a realisation, in draws, and the peak memory."""

import resource
import tempfile
from pathlib import Path

from draws import cpu_seconds, draw_seconds

import schoolsim


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        schoolsim.run("wcpo-5", Path(scratch, "warm"))
        draw = draw_seconds()
        one, eleven = (cpu_seconds(lambda n=n: schoolsim.run("wcpo-5", Path(scratch, str(n)), n=n)) for n in (1, 11))  # type: ignore[misc]
    print(f"one draw: {draw:.3f} s")
    print(f"one wcpo-5 realisation with inputs, run-in, twin and files: {one / draw:.1f} draws")
    print(f"one more: {(eleven - one) / 10 / draw:.1f} draws")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
