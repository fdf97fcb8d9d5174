"""Numba's disk cache must follow whatever is compiled into a kernel, and nothing else."""

import os
import subprocess
import sys

import pytest

from blockperm.matrix.runtime import Kernel

OTHER = """
from typing import NamedTuple
from blockperm.matrix.runtime import InnerKernel
IMPORTED, DOTTED, INDIRECT, UNUSED = 1, 20, 300, 7

class Pair(NamedTuple):
    first: int
    second: int

@InnerKernel
def callee():
    return INDIRECT + 4000
"""
OWN = """
import other
from other import IMPORTED, Pair, callee
from blockperm.matrix.runtime import Kernel

@Kernel
def kernel(pair: Pair):
    return IMPORTED + other.DOTTED + callee() + pair.first
"""
# Each argument is a version of the other file. Fresh imports leave only the disk to remember.
CALL = """
import pathlib, sys
for text in sys.argv[1:]:
    pathlib.Path("other.py").write_text(text)
    from own import Pair, kernel
    print(kernel(Pair(first=50000, second=0)), sum(kernel._compiled.stats.cache_hits.values()))
    del sys.modules["own"], sys.modules["other"]
"""


@pytest.mark.slow
def test_the_cache_follows_edits_to_another_file(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def call(*versions):
        command = [sys.executable, "-B", "-c", CALL, *versions]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).splitlines()

    assert call(OTHER) == ["54321 0"]
    value_and_hits_after = {
        ("300, 7", "300, 8"): "54321 1",
        ("= 1, ", "= 2, "): "54322 0",
        (" 20, ", " 30, "): "54331 0",
        (" 300, ", " 400, "): "54421 0",
        ("+ 4000", "+ 5000"): "55321 0",
        ("first: int\n    second: int", "second: int\n    first: int"): "54321 0",
    }
    versions = [OTHER.replace(old, new) for old, new in value_and_hits_after]
    assert call(*versions) == list(value_and_hits_after.values())


def test_the_options_belong_to_a_kernels_name():
    class Fast(Kernel):
        _OPTIONS = Kernel._OPTIONS | {"fastmath": True}

    def function():
        return 1

    plain, fast = (kind(function)._compiled.__qualname__ for kind in (Kernel, Fast))
    assert plain != fast
