import json

from lora_web.cli import main
from tests.solver.lru.test_fleets import two_types


def test_with_several_types_one_must_be_chosen(tmp_path, capsys):
    (tmp_path / "case.json").write_text(json.dumps(two_types()))
    command = ["solve", str(tmp_path / "case.json"), "--analysis", "lru"]
    assert main(command) == 2
    assert "--system" in capsys.readouterr().err
    assert main([*command, "--system", "short"]) == 0
    assert "Define 3 LRUs for 'short' and own 5 assets" in capsys.readouterr().out
