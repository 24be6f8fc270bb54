"""Periods per year."""

import numpy as np
import pytest


def series(stamps, header="date,close"):
    prices = 100 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.01, len(stamps))))
    return "\n".join([header, *(f"{stamp},{price}" for stamp, price in zip(stamps, prices, strict=True))])


def span(start, end, step=1, unit="D"):
    return np.arange(np.datetime64(start, unit), np.datetime64(end, unit), step)


def on(stamps, weekdays):
    return stamps[np.is_busday(stamps.astype("datetime64[D]"), weekmask=weekdays)]


def session(stamps, opening, closing):
    minute = stamps.astype(np.int64) % 1440
    return on(stamps[(minute >= opening) & (minute < closing)], "1111100")


@pytest.mark.parametrize(
    ("stamps", "expected"),
    [
        (span("2020-01-01", "2021-01-02"), 366),
        (span("2019-12-31", "2021-01-01"), 366),
        (span("2020-06-01", "2021-06-02"), 365),
        (span("2021-01-01", "2021-01-08"), 365),
        (span("2015-01-01", "2023-01-01"), 365.25),
        (on(span("2015-01-01", "2023-01-01"), "1111100"), 252),
        (on(span("2020-12-21", "2020-12-30"), "1111100"), 252),
        (on(span("2021-01-01", "2022-01-01"), "1111001"), 252),
        (on(span("2021-01-01", "2022-01-01"), "1111101"), 312),
        (on(span("2021-01-01", "2023-01-01"), "1010100"), pytest.approx(156.5, abs=0.3)),
        (span("2021-01-01", "2023-01-01", 7), 52),
        (span("2021-01-01", "2023-01-01", 14), 26),
        (span("2010-01", "2020-01", 1, "M"), 12),
        (span("2010-01", "2020-01", 1, "M").astype("datetime64[D]") - 1, 12),
        ([f"{year}{month:02}" for year in (1926, 1927) for month in range(1, 13)], 12),
        ([f"{month.astype(object):%b %y}" for month in span("1998-01", "2002-01", 1, "M")], 12),
        ([f"{year}Q{quarter}" for year in (2020, 2021) for quarter in range(1, 5)], 4),
        (span("1990", "2020", 1, "Y"), 1),
        (span("2021-03-01", "2021-03-20", 60, "m"), 365 * 24),
        (np.delete(span("2021-03-01", "2021-03-20", 60, "m"), np.s_[100:150]), 365 * 24),
        (span("2021-03-01T10", "2021-03-01T11", 5, "s"), 365 * 24 * 720),
        (session(span("2021-03-01T12", "2021-03-20", 5, "m"), 570, 960), 252 * 78),
        (session(span("2021-03-01", "2021-03-03", 5, "m"), 570, 960), 252 * 78),
        (on(span("2021-03-01", "2021-04-20", 60, "m"), "1111100") - 120, 252 * 24),
        ([f"{step / 252}" for step in range(300)], 252),
        ([f"{step / 365.25:.6f}" for step in range(1, 3000)], 365.25),
        ([f"{step * 0.003:.3f}" for step in range(300)], pytest.approx(1000 / 3, rel=1e-12)),
        ([f"{step / 1:.1f}" for step in range(30)], 1),
    ],
    ids=range(28),
)
def test_inferred(read, stamps, expected):
    assert read(series(stamps, "time,price")).per_year == expected


def test_given(read):
    found = read(series(span("2021-01-01", "2021-02-01")), per_year=250)
    assert (found.per_year, found.dt) == (250, 0.004)
    assert "250 (as given)" in found.describe()


@pytest.mark.parametrize("template", ["{:%Y.%m.%d,%H:%M}", "{:%Y%m%d,%H%M%S}", "{:%m/%d/%Y,%I:%M %p}"])
def test_date_and_time_in_two_columns(read, template):
    stamps = span("2021-03-14", "2021-03-17", 30, "m").astype(object)
    found = read(series([template.format(stamp) for stamp in stamps], "Date,Time,Close"))
    assert (found.per_year, found.first, found.last) == (365 * 48, stamps[0], stamps[-1])


def test_the_repeated_hour_of_autumn_is_no_duplicate(read):
    hours = ["00:00-04:00", "01:00-04:00", "01:00-05:00", "02:00-05:00", "03:00-05:00", "04:00-05:00"]
    assert read(series([f"2021-11-07 {hour}" for hour in hours])).per_year == 365 * 24


def test_unix_times_that_change_unit(read):
    seconds = 1735689600 + 3600 * np.arange(-5, 5)
    assert read(series([*(seconds[:5] * 10**3), *(seconds[5:] * 10**6)])).per_year == 365 * 24


def test_unix_milliseconds_around_1970(read):
    found = read(series(span("1969-12-01", "1974-01-01").astype(np.int64) * 86400_000))
    assert str(found.first) == "1969-12-01 00:00:00"


def test_a_long_gap_is_pointed_out(read):
    days = np.delete(on(span("2021-01-01", "2022-01-01"), "1111100"), np.s_[50:150])
    with pytest.warns(UserWarning, match="days lie between lines 51 and 52"):
        assert read(series(days)).per_year == 252
