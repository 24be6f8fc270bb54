import pytest

from codegen.audit import audit
from codegen.audit.derived import Derived
from codegen.loading import imported


@pytest.fixture(scope="package")
def findings(repository):
    return audit(repository / "generated")


@pytest.fixture
def derived(repository):
    with imported(repository / "generated") as package:
        yield Derived(package)
