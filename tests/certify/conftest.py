import pytest

pytest.importorskip("flint", reason='needs the extra "certify"')


@pytest.fixture(scope="package")
def formulas():
    from derivations import derive

    return derive()
