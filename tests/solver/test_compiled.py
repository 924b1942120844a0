import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from solver import code_cache, compiled
from solver.control import Control


@pytest.fixture
def cache_home(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    code_cache.cache_folder.cache_clear()
    yield tmp_path / "cache"
    code_cache.cache_folder.cache_clear()


def double(number):
    return 2 * number


def stages_of_one_call():
    heard = []
    control = Control(on_progress=heard.append)
    with compiled.compiling_shown(control):
        assert compiled.kernel(double)(21) == 42
    return [progress.stage for progress in heard]


def test_compiling_is_shown_once_and_kept_outside_the_installation(cache_home):
    assert "Compiling" in stages_of_one_call()[0]
    assert stages_of_one_call() == []
    assert list(cache_home.rglob("*.nbc"))
    assert not list(Path(__file__).parent.rglob("*.nbc"))


def total(values):
    summed = 0.0
    for value in values:
        summed += value
    return summed


def test_direct_calls_tell_arrays_of_other_types_and_layouts_apart(cache_home):
    call, kernel, values = compiled.DirectCalls(), compiled.kernel(total), np.arange(6.0)
    given = values, values + 1, values[::2], values.astype(np.int32), values
    assert [call(kernel, each) for each in given] == [15, 21, 6, 15, 15]


def test_kernels_work_where_the_cache_cannot_be_written(cache_home):
    cache_home.write_text("A file, where a folder should be.")
    assert "Compiling" in stages_of_one_call()[0]


def test_a_changed_constant_from_a_module_without_kernels_is_compiled_in(cache_home, tmp_path):
    package = tmp_path / "solver"
    package.mkdir()
    (package / "__init__.py").write_text(f"__path__.append({str(Path(compiled.__file__).parent)!r})")
    (package / "code_cache.py").write_bytes(Path(code_cache.__file__).read_bytes())
    (package / "loop.py").write_text(
        "from solver.compiled import kernel\nfrom solver.constants import ACTIONS\n"
        "@kernel\ndef actions():\n    return ACTIONS\nprint(actions())"
    )
    for actions in (3, 4):
        (package / "constants.py").write_text(f"ACTIONS = {actions}")
        assert int(subprocess.check_output([sys.executable, "-B", "-m", "solver.loop"], cwd=tmp_path)) == actions


def test_only_compiled_code_that_is_long_unused_is_deleted(cache_home):
    own = code_cache.lasting_folder().name
    days_unused = {own: 400, "compiled-" + "a" * 16: 31, "compiled-" + "b" * 16: 29, "compiled-by-others": 400}
    for name, days in days_unused.items():
        (cache_home / name / "code").mkdir(parents=True)
        os.utime(cache_home / name, (time.time() - days * 86400,) * 2)
    code_cache.lasting_folder()
    kept = {code.parent.name for code in cache_home.glob("*/code")}
    assert kept == {own, "compiled-" + "b" * 16, "compiled-by-others"}


def test_two_that_compile_at_once_never_load_each_others_code(cache_home, monkeypatch):
    """The second saves in the middle of the first one's saving, having read the index while it was empty."""
    first, second = compiled.kernel(double), compiled.kernel(double)
    files = first._cache._cache_file
    save_index = files._save_index

    def interrupted(index):
        save_index(index)
        monkeypatch.setattr(second._cache._cache_file, "_load_index", dict)
        assert second(0.25) == 0.5

    monkeypatch.setattr(files, "_save_index", interrupted)
    assert first(21) == 42
    assert compiled.kernel(double)(0.25) == 0.5


def test_a_kernel_runs_though_its_code_cannot_be_saved(cache_home, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile._open_for_write", full)
    assert compiled.kernel(double)(21) == 42
