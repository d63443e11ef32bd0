import shutil

import pytest
from snippets import ROOT


@pytest.fixture
def folder(tmp_path):
    """A folder outside the checkout, with nothing but a copy of the examples."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return tmp_path
