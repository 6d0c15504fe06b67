import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
CORPUS = Path(os.environ.get("STEELKB_CORPUS", ROOT.parent / "shared" / "corpus"))


def require(available, what):
    """Skip for want of something outside the project; under CI, fail."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


@pytest.fixture(scope="session")
def corpus():
    require(CORPUS.is_dir(), f"the corpus at {CORPUS}; set STEELKB_CORPUS")
    return CORPUS


@pytest.fixture(scope="session")
def java():
    require(shutil.which("java"), "Java on the PATH")


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """Keep added schemas and caches out of the user's folders."""
    with pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("home")
        patch.setenv("STEELKB_HOME", str(folder))
        yield folder
