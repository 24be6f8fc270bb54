"""Identifiers, codes for missing returns, and names that mean simple returns."""

import numpy as np
import pandas as pd
import pytest

import stochclock as sc


def assert_close(series, expected):
    np.testing.assert_allclose(series.returns, expected, rtol=0, atol=1e-12)


def with_returns(market, header, template, first="C", scale=1):
    """`template` has R where the simple return goes."""
    cells = [first, *map(repr, (scale * np.expm1(market.returns)).tolist())]
    return "\n".join(
        [header, *(row.replace("R", x) for row, x in zip(market.rows(template), cells, strict=True))]
    )


@pytest.mark.parametrize(
    ("name", "column"), [("one_security", None), ("letter_code", "RET"), ("letter_code", None)]
)
def test_the_cases(cases, name, column):
    returns = sc.read_returns(cases / f"{name}.csv", column=column).returns
    assert (len(returns), returns.mean(), returns.var(ddof=1)) == pytest.approx(
        (6, 0.00945912, 0.00234004), 1e-5
    )


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("permno,date,ret", "14593,{d},R"),
        (
            "PERMNO,date,SHRCD,TICKER,CUSIP,DLRET,VOL,RET,SHROUT,RETX,vwretd,sprtrn",
            "14593,{d:%Y%m%d},11,X{n},03783310,,{v},R,{m}000,0.0{n},0.00{n},0.01",
        ),
        ("PERMNO,DlyCalDt,DlyRet,DlyRetx,DlyRetI,DlyVol", "14593,{d},R,0.0{n},0,{v}"),
        ("permno,dlycaldt,dlyretx", "14593,{d:%Y%m%d},R"),
        ("DATE,vwretd,vwretx,totval,spindx", "{d:%Y%m%d},R,0.0{n},{v},{o}"),
        ("caldt,sprtrn", "{d:%d%b%Y},R"),
        ("secid,date,return", "108105,{d},R"),
        ("firm,date,RET", "7,{d},R"),
        ("date,RET", "{d:%Y%m%d},R"),
        ("RET", "R"),
    ],
    ids=range(10),
)
@pytest.mark.parametrize("code", ["C", ".B", "-66"])
def test_simple_returns_are_found(market, read, header, template, code):
    series = read(with_returns(market, header, template, code))
    assert_close(series, market.returns)
    assert (series.skipped, series.per_year) == ({"with no value": (2,)}, 252)


def test_more_codes_than_numbers(market, read):
    early = [
        f"{day},{'ABCSTP'[n % 6]}" for n, day in enumerate(np.busday_offset("2021-02-01", range(-60, 0)))
    ]
    series = read(with_returns(market, "\n".join(["date,RET", *early]).replace("-", ""), "{d:%Y%m%d},R"))
    assert_close(series, market.returns)
    assert len(series.skipped["with no value"]) == 61


def test_other_kinds_keep_their_meaning(market, read):
    assert_close(read(with_returns(market, "gvkey,datadate,trt1m", "001690,{d},R", "", 100)), market.returns)
    for name, kind in (("log_ret", False), ("RET", "log")):
        assert_close(
            read(with_returns(market, f"PERMNO,date,{name}", "1,{d},R"), returns=kind),
            np.expm1(market.returns),
        )


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("PERMNO,date,BIDLO,ASKHI,PRC,VOL,BID,ASK,SHROUT", "10001,{d:%Y%m%d},{l},{h},-{c},{v},{l},{h},900"),
        ("PERMNO,DlyCalDt,DlyPrc,DlyCap,DlyPrevPrc", "10001,{d},{c},{v},{o}"),
        ("gvkey,iid,datadate,tic,ajexdi,cshtrd,prccd,prchd,trfd", "001690,01,{d:%Y%m%d},X,1,{v},{c},{h},1.1"),
        ("PERMNO,date,level", "10001,{d:%Y%m%d},{c}"),
    ],
    ids=range(4),
)
def test_prices_are_found(market, read, header, template):
    assert_close(read(market.text(header, template)), market.returns)


@pytest.mark.parametrize("name", ["PERMNO", "gvkey", "firm"])
@pytest.mark.parametrize("duplicates", [None, "last"])
def test_several_securities_are_never_mixed(market, read, name, duplicates):
    text = (
        with_returns(market, f"{name},date,RET", "10001,{d:%Y%m%d},R")
        + "\n"
        + market.text("", "10002,{d:%Y%m%d},0.0{n}")
    )
    with pytest.raises(ValueError, match=f"--where '{name}=10001'"):
        read(text, duplicates=duplicates)
    assert_close(read(text, where={name: 10001}), market.returns)


def test_one_security_after_another_is_refused(market, read):
    with pytest.raises(ValueError, match="several series"):
        read(with_returns(market, "PERMNO,date,RET", "10001,{d},R") + "\n10002,2021-03-29,0.1")


@pytest.mark.parametrize(
    ("market_name", "scale", "gap"), [("Mkt-RF", 100, -99.99), ("Mkt-RF", 1, None), ("mktrf", 1, None)]
)
def test_factors_in_either_unit(market, market_name, scale, gap):
    simple = scale * np.expm1(market.returns)
    frame = pd.DataFrame(
        {market_name: np.r_[gap, simple], "RF": scale * (1e-4 + 1e-6 * np.arange(40))}, market.days
    )
    assert_close(sc.read_returns(frame, column=market_name), market.returns)
    assert_close(sc.read_returns(frame, column="RF"), np.log1p(frame.RF / scale))


def test_tickers_that_are_factors_too(market, read):
    assert_close(read(market.text("Date,RF,CMA", "{d},{c},{o}"), column="RF"), market.returns)


def test_remedies_fit_the_fault(market, read):
    with pytest.raises(
        ValueError,
        match=r"loses everything or more; skip such rows with --missing=-1, [^-]*--to(?!.*--return)",
    ):
        read(with_returns(market, "date,RET", "{d},R", "-1"))
    with pytest.raises(ValueError, match=r"give --return-kind percent(?!,)"):
        read(with_returns(market, "date,RET", "{d},R", "", 100))
    with pytest.raises(
        ValueError,
        match=r"not positive; give --missing=-3 to skip such rows, or --from and --to(?!.*--return)",
    ):
        read(market.text("Date,Close", "{d},{c}", footer="2021-03-29,-3"))
    with pytest.raises(ValueError, match=r"write the dates as 2020-12-31(?!,)"):
        read("Date;Close\n" + "\n".join(f"kesäkuu {2020 - n};{9 + n}" for n in range(9)))
    with pytest.warns(UserWarning, match="run backwards"):
        read(market.text("Date,Close", "{d},{c}", newest_first=True), date_column="none")
