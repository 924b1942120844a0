import sys
from importlib.metadata import version
from pathlib import Path
from tomllib import loads

import pytest

from lora_web.reports import fonts


@pytest.mark.parametrize("package", fonts.PACKAGES)
def test_a_font_package_is_pinned_and_never_imported(package):
    project = loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert f"{package.replace('_', '-')}=={version(package)}" in project["dependencies"]
    assert any(Path(font.path).parent.name == package for font in fonts.fonts().fonts())
    assert package not in sys.modules
