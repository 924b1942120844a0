import pytest

from lora_web import warm_up
from solver.code_cache import lasting_folder


@pytest.fixture
def started(monkeypatch, tmp_path):
    processes = []
    monkeypatch.delenv("LORA_NO_WARM_UP")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(warm_up.SPAWN.Process, "start", lambda process: processes.append(process))
    return processes


def test_warming_up_is_repeated_until_it_has_once_finished(started):
    warm_up.start_warming_up()
    warm_up.start_warming_up()
    assert len(started) == 2
    (lasting_folder() / "warmed-up").touch()
    warm_up.start_warming_up()
    assert len(started) == 2


def test_nothing_is_compiled_for_a_cache_that_cannot_keep_it(started, tmp_path):
    (tmp_path / "cache").write_text("A file, where a folder should be.")
    warm_up.start_warming_up()
    assert started == []
