import pytest

pytest.importorskip("flint", reason='needs the extra "certify"')
