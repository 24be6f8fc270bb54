from pathlib import Path

import pytest
from hypothesis import settings

from benchmarks.market_data import FOLDER, absence

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def repository():
    return ROOT


@pytest.fixture(scope="session")
def reference():
    """The folder of independently computed values."""
    return ROOT / "tests" / "reference"


class DataFolder:
    """`folder / name` is a path, as usual, but skips the test where there is no such file."""

    def __init__(self, path):
        self.path = path

    def __truediv__(self, name):
        __tracebackhide__ = True  # the skip is reported at the test's line
        path = self.path / name
        if reason := absence(path):
            pytest.skip(reason)
        return DataFolder(path) if path.is_dir() else path


@pytest.fixture(scope="session")
def market_data():
    """Real market data, of which a user may have all, some or none: see docs/data.md."""
    return DataFolder(FOLDER)


@pytest.fixture(scope="session")
def catalogue():
    from derivations import derive

    return derive()


@pytest.fixture(scope="session")
def user_catalogue():
    """The built-in definitions, the clock exponential_jumps and the kind OU."""
    from codegen.spec import read_spec
    from derivations import derive

    built_in, kernels = read_spec(ROOT / "examples" / "ornstein_uhlenbeck.py")
    own, _ = read_spec(ROOT / "examples" / "exponential_jumps.py")
    return derive(built_in + own, kernels)


@pytest.fixture(scope="session")
def user_package(user_catalogue, tmp_path_factory):
    """The folder of the package for `user_catalogue`."""
    from codegen.emit import emit, write_tree

    folder = tmp_path_factory.mktemp("packages") / "mine"
    write_tree(emit(user_catalogue), folder)
    return folder
