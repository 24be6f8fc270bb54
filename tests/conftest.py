from pathlib import Path

import pytest
from hypothesis import settings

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


@pytest.fixture(scope="session")
def market_data():
    """Real market data, which may not be redistributed and so lies beside the checkout."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the market data in ../shared/data is absent")
    return folder
