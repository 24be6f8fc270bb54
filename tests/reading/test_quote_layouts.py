"""One chain in the layouts of many vendors."""

import datetime

import numpy as np
import pytest

TODAY = datetime.date(2024, 3, 14)
CHAIN = [  # expiry, strike, call, put
    (TODAY + datetime.timedelta(days), strike, call + days // 8, put + days // 8)
    for days in (36, 99)
    for strike, call, put in [(950, 61.5, 8.25), (1000, 27.5, 24.25), (1050, 8.5, 55.25), (1100, 2.5, 99.25)]
]


def european(value):
    return f"{value:,.2f}".translate({44: 46, 46: 44})


def rows(template, is_call=True):
    return [
        template.format(
            e=expiry,
            today=TODAY,
            k=strike,
            K=european(strike),
            days=(expiry - TODAY).days,
            years=(expiry - TODAY).days / 365,
            serial=expiry.toordinal() - 693594,
            p=(price := call if is_call else put),
            P=european(price),
            b=price - 0.25,
            a=price + 0.25,
            c=call,
            cb=call - 0.25,
            ca=call + 0.25,
            q=put,
            qb=put - 0.25,
            qa=put + 0.25,
            type="call" if is_call else "put",
            letter="C" if is_call else "P",
            flag=is_call,
            occ=f"{expiry:%y%m%d}{'C' if is_call else 'P'}{1000 * strike:08}",
            cboe=[f"{expiry:%y%d}{chr(base + expiry.month)}{strike}" for base in (64, 76)],
            coin=f"{expiry:%d%b%y}".upper(),
            coins=price / 1003,
        )
        for expiry, strike, call, put in CHAIN
    ]


def assert_whole_chain(found, sides=(True, False)):
    expected = [
        (side, (expiry - TODAY).days / 365, strike, call if side else put)
        for side in sides
        for expiry, strike, call, put in CHAIN
    ]
    actual = zip(found.is_call, found.maturity, found.strike, found.price, strict=True)
    np.testing.assert_allclose(sorted(actual), sorted(expected), rtol=1e-14)
    assert found.left_out == {}


STACKED = {  # header, row, spot
    "plain": ("strike,maturity,price,type", "{k},{years},{p},{type}", None),
    "letters": ("K,T,Price,CP,S0", "{k},{years},{p},{letter},1003", 1003),
    "days": ("Strike,Days to expiry,Bid,Ask,Right", "{k},{days},{b},{a},{letter}", None),
    "bare days": ("strike,maturity,premium,is_call", "{k},{days},{p},{flag}", None),
    "tenors": ("Strike,Tenor,Mid,Put/Call", "{k},{days}D,{p},{type}", None),
    "serial expiries": (
        "Valuation date,14 March 2024\nStrike,Expiry,Price,Type",
        "{k},{serial},{p},{type}",
        None,
    ),
    "title": (
        '"SPX options as of 03/14/2024, spot = 1,003.00"\n\nExpiration,Strike,Type,Last Price',
        "{e:%m/%d/%Y},{k},{type},{p}",
        1003,
    ),
    "german": (
        "Datum;14.03.2024\nBasiswert;1.003,00\n\nVerfall;Basispreis;Typ;Preis",
        "{e:%d.%m.%Y};{K};{type};{P} €",
        1003,
    ),
    "french": (
        "Date;Échéance;Prix d'exercice;Type;Prime",
        "{today:%d/%m/%Y};{e:%d/%m/%Y};{K};{type};{P}",
        None,
    ),
    "optionmetrics": (
        "secid,date,exdate,last_date,cp_flag,strike_price,best_bid,best_offer,volume,exercise_style",
        "108105,{today:%Y%m%d},{e:%Y%m%d},20240301,{letter},{k},{b},{a},5,E",
        None,
    ),
    "datashop": (
        "underlying_symbol,quote_date,root,expiration,strike,option_type,close,bid_size_1545,bid_1545,ask_1545,"
        "underlying_bid_1545,active_underlying_price_1545,bid_eod,ask_eod",
        "^SPX,{today},X{days},{e},{k},{letter},0,10,{b},{a},1002,1003,1,2",
        1003,
    ),
    "barchart": (
        "Symbol,Price~,Type,Strike,Exp Date,DTE,Bid,Midpoint,Ask,Last,Volume,IV,Time",
        "SPX,1003,{type},{k},{e},{days},{b},{p},{a},1,5,20.1%,{today}",
        None,
    ),
    "yfinance": (
        ",CONTRACTSYMBOL,LASTTRADEDATE,STRIKE,LASTPRICE,BID,ASK,PERCENTCHANGE,INTHEMONEY",
        "7,SPXW{occ},{today} 15:59:00+00:00,{k},1,{b},{a},0.1,True",
        None,
    ),
    "symbols alone": ("Date: 2024-03-14\nContract,Mark", "SPX   {occ},{p}", None),
    "deribit": (
        "date,instrument_name,mark_price,mark_iv,underlying_price",
        "{today},ETH-{coin}-{k}-{letter},{coins},55.1,1003",
        1003,
    ),
}
SIDE_BY_SIDE = {
    "named": ("Strike,Days,Call,Put", "{k},{days},{c},{q}", None),
    "puts left": ("Put Bid,Put Ask,Strike,DTE,Call Bid,Call Ask", "{qb},{qa},{k},{days},{cb},{ca}", None),
    "optionsdx": (
        "[QUOTE_UNIXTIME], [QUOTE_DATE], [QUOTE_TIME_HOURS], [UNDERLYING_LAST], [EXPIRE_DATE], "
        "[EXPIRE_UNIX], [DTE], [C_LAST], [C_SIZE], [C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK], [P_LAST], "
        "[STRIKE_DISTANCE]",
        "1710446400, {today}, 16.0, 1003, {e}, 1713556800, {days}, 1, 5 x 9, {cb}, {ca}, {k}, "
        "{qb}, {qa}, 1, 3",
        1003,
    ),
    "banner": ("CALLS,,PUTS\nBID,ASK,STRIKE,BID,ASK,DAYS", '{cb},{ca},"{k:,}",{qb},{qa},{days}', None),
    "banner with puts left": (
        ",Puts,,,Calls,\nDays,Bid,Ask,Strike,Bid,Ask",
        "{days},{qb},{qa},{k},{cb},{ca}",
        None,
    ),
    "no banner": ("Bid,Ask,Strike,Days,Bid.1,Ask.1", "{qb},{qa},{k},{days},{cb},{ca}", None),
    "old cboe": (
        "SPX (S&P 500 INDEX),1003.00,+2.17,\nMar 14 2024 @ 11:12 ET,\n"
        "Calls,Last Sale,Net,Bid,Ask,Vol,Puts,Last Sale,Net,Bid,Ask,Vol,",
        "{e:%y %b} {k}.00 (SPX{cboe[0]}),0,0,{cb},{ca},0,{e:%y %b} {k}.00 (SPX{cboe[1]}-E),0,0,{qb},{qa},0,",
        1003,
    ),
}


@pytest.mark.parametrize("name", STACKED)
def test_calls_above_puts(quotes, name):
    header, template, spot = STACKED[name]
    found = quotes("\n".join([header, *rows(template), *rows(template, False)]))
    assert_whole_chain(found)
    assert found.spot == spot


@pytest.mark.parametrize("separator", [",", "\t"])
@pytest.mark.parametrize("name", SIDE_BY_SIDE)
def test_calls_beside_puts(quotes, name, separator):
    header, template, spot = SIDE_BY_SIDE[name]
    found = quotes("\n".join([header, *rows(template)]).replace(",", separator).replace('"1\t', '"1,'))
    assert_whole_chain(found)
    assert found.spot == spot
    assert (found.line[::2] == found.line[1::2]).all()


@pytest.mark.parametrize("is_call", [True, False])
def test_type_follows_from_the_slope_and_is_said(quotes, is_call):
    found = quotes("\n".join(["strike,maturity,price", *rows("{k},{years},{p}", is_call)]))
    assert_whole_chain(found, [is_call])
    assert f"taken as {'calls' if is_call else 'puts'}" in found.describe()


def test_headings_give_type_and_expiry(quotes):
    calls, puts = rows("{k},{p}"), rows("{k},{p}", False)
    lines = ["Quotes of 14 Mar 2024"]
    for expiry, part in (("April 19, 2024", slice(4)), ("June 21, 2024", slice(4, 8))):
        lines += [f'"Expiry: {expiry}"', "Calls", "Strike,Price", *calls[part]]
        lines += ["Puts", "Strike,Price", *puts[part]]
    assert_whole_chain(quotes("\n".join(lines)))


def test_date_in_a_footer(quotes):
    lines = [
        "Strike,Exp Date,Type,Last",
        *rows("{k},{e},{type},{p}"),
        "Downloaded as of 03-14-2024 05:00pm CST",
    ]
    assert_whole_chain(quotes("\n".join(lines)), [True])
