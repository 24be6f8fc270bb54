import io
from pathlib import Path

import numpy as np
import pytest

import stochclock as sc


class Market:
    """Forty weekdays of bars, to be written in any layout."""

    def __init__(self):
        rng = np.random.default_rng(5)
        self.days = np.busday_offset("2021-02-01", np.arange(40)).astype(object)
        self.close = np.round(1000 * np.exp(np.cumsum(rng.normal(0, 0.012, 40))), 2)
        self.open = np.round(np.r_[1000, self.close[:-1]] * np.exp(rng.normal(0, 0.001, 40)), 2)
        self.high = np.maximum(self.open, self.close) + np.round(rng.uniform(0, 5, 40), 2)
        self.low = np.minimum(self.open, self.close) - np.round(rng.uniform(0, 5, 40), 2)
        self.volume = rng.integers(10**5, 10**7, 40)
        self.returns = np.log(self.close[1:] / self.close[:-1])

    def rows(self, template):
        """`template` filled for each day. Capital C, O, H, L are written as 1.234,56, and S as 1 234,56."""
        rows = []
        for n, day in enumerate(self.days):
            bar = {"o": self.open[n], "h": self.high[n], "l": self.low[n], "c": self.close[n]}
            european = {
                key.upper(): f"{value:,.2f}".translate({44: 46, 46: 44}) for key, value in bar.items()
            }
            serial = day.toordinal() - 693594
            rows.append(
                template.format(
                    **{key: round(float(value), 2) for key, value in bar.items()},
                    **european,
                    S=european["C"].replace(".", "\u202f"),
                    d=day,
                    v=self.volume[n],
                    n=n,
                    m=n + 1,
                    serial=serial,
                    unix=(serial - 25569) * 86400,
                )
            )
        return rows

    def text(self, header, template, *, footer="", newest_first=False):
        rows = self.rows(template)[:: -1 if newest_first else 1]
        return "\n".join(filter(None, [header, *rows, footer])) + "\n"


@pytest.fixture(scope="session")
def market():
    return Market()


def _as_file(content):
    return io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)


@pytest.fixture(scope="session")
def read():
    return lambda content, **options: sc.read_returns(_as_file(content), **options)


@pytest.fixture(scope="session")
def quotes():
    return lambda content, **options: sc.read_quotes(_as_file(content), **options)


@pytest.fixture(scope="session")
def cases():
    return Path(__file__).with_name("cases")
