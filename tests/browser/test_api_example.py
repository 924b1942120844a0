import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.slow


@pytest.mark.skipif(not all(map(shutil.which, ("sh", "curl", "python3"))), reason="it needs sh, curl and python3")
def test_the_curl_example_in_the_docs_works(server, tmp_path):
    script = re.search(r"```sh\n(.*?)```", (ROOT / "docs/api.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"LORA": server.address, "TOKEN": "", "no_proxy": "*"}
    subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=environment, check=True, timeout=240)
    assert json.loads((tmp_path / "result.json").read_bytes())["status"] == "optimal"
    assert (tmp_path / "result.xlsx").read_bytes().startswith(b"PK")
