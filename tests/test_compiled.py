import subprocess
import sys

import pytest

KERNEL = """
import far
from near import middle
from schoolsim.compiled import kernel

@kernel
def outer(x):
    return middle(x) + far.OFFSET
"""
NEAR = "from far import inner\nfrom schoolsim.compiled import inline\n\n@inline\ndef middle(x):\n    return inner(x)"
FAR = "from schoolsim.compiled import inline\nOFFSET = {}\n\n@inline\ndef inner(x):\n    return x {} 3"


def test_a_kernel_is_compiled_again_only_when_something_in_it_has_changed(tmp_path):
    (tmp_path / "top.py").write_text(KERNEL)
    (tmp_path / "near.py").write_text(NEAR)

    def answer_and_cache_hits(offset, operator):
        (tmp_path / "far.py").write_text(FAR.format(offset, operator))
        code = "from top import outer; print(outer(5), len(outer.stats.cache_hits))"
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path, text=True).split()

    assert answer_and_cache_hits(0, "+") == ["8", "0"]
    assert answer_and_cache_hits(0, "+") == ["8", "1"]
    assert answer_and_cache_hits(0, "*") == ["15", "0"]
    assert answer_and_cache_hits(100, "*") == ["115", "0"]


@pytest.mark.parametrize(("writable", "words"), [(True, "happens once"), (False, "happens at every start")])
def test_the_message_says_how_often_compiling_happens(tmp_path, writable, words):
    (tmp_path / "schoolsim_toy.py").write_text("def twice(x):\n    return 2 * x")
    no_place = "" if writable else "from numba.core import caching; caching.CacheImpl._locator_classes = []; "
    code = f"{no_place}import schoolsim_toy, schoolsim.compiled as c; print(c.kernel(schoolsim_toy.twice)(2))"
    done = subprocess.run([sys.executable, "-B", "-c", code], cwd=tmp_path, text=True, capture_output=True)
    assert done.stdout == "4\n" and words in done.stderr
