"""One series in the layouts of many vendors and programs: each must read with no options."""

import datetime

import numpy as np
import pytest

BARS = "{o},{h},{l},{c},{v}"
TABS = BARS.replace(",", "\t")
INVESTING = '"{d:%d.%m.%Y}","{C}","{O}","{H}","{L}","10,36M","-0,08%"'

DATED = {
    "stooq": ("Date,Open,High,Low,Close,Volume", "{d}," + BARS),
    "stooq polish": ("Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen", "{d}," + BARS),
    "stooq bulk": (
        "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>",
        "AAPL.US,D,{d:%Y%m%d},000000," + BARS + ",0",
    ),
    "metastock": ("<TICKER>,<DTYYYYMMDD>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>", "WIG,{d:%Y%m%d}," + BARS),
    "alpha vantage": (
        "timestamp,open,high,low,close,adjusted_close,volume,dividend_amount,split_coefficient",
        "{d},{o},{h},{l},{h},{c},{v},0.0,1.0",
    ),
    "alpha vantage numbered": ("date,1. open,2. high,3. low,4. close,5. volume", "{d}," + BARS),
    "tiingo": ("date,close,high,adjClose,adjHigh,adjVolume,divCash", "{d},{o},{h},{c},{h},{v},0.0"),
    "run together": ("TRADEDATE,OPENPRICE,PREVCLOSE,CLOSEPRICE", "{d},{o},{l},{c}"),
    "yahoo page": (
        "Date\tOpen\tClose Close price adjusted for splits.\t"
        "Adj Close Adjusted close price adjusted for splits and dividend distributions.\tVolume",
        "{d:%b %d, %Y}\t{o:,}\t{h:,}\t{c:,}\t{v:,}",
    ),
    "yfinance history": (
        "Date,Open,High,Low,Close,Volume,Dividends,Stock Splits",
        "{d} 00:00:00-05:00," + BARS + ",0.0,0.0",
    ),
    "yfinance by ticker": ("Ticker,LOW,LOW\nPrice,Open,Close\nDate,,", "{d},{o},{c}"),
    "yfinance resaved": ("Price,Close,Open\nTicker,7203.T,7203.T\nDate,,", "{serial},{c},{o}"),
    "numeric ticker": ("Date,7203", "{d},{c}"),
    "wsj": ("Date, Open, High, Low, Close", "{d:%m/%d/%y}, {o}, {h}, {l}, {c}"),
    "marketwatch": ("Date,Open,Close,Volume", '{d:%m/%d/%Y},"{o:,}","{c:,}","{v:,}"'),
    "google sheets": ("Date,Close", "{d.month}/{d.day}/{d.year} 16:00:00,{c}"),
    "bloomberg": (
        "Security,SPX Index,\nStart Date,2/1/2021,\nEnd Date,3/26/2021,\nPeriod,D,\n,,\n"
        "Date,PX_LAST,PX_VOLUME",
        "{d:%m/%d/%Y},{c},{v}",
    ),
    "refinitiv": ("Exchange Date,Close,Net,%Chg,Open", '{d:%d-%b-%Y},"{c:,}",+1.2,+0.1%,{o}'),
    "ecb": ('"DATE","TIME PERIOD","US dollar/Euro (EXR.D.USD.EUR.SP00.A)"', '"{d}","{d:%d %b %Y}","{c}"'),
    "ecb sdmx": ("KEY,FREQ,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS,UNIT_MULT", "EXR.D,D,{d},{c},A,4,0"),
    "bundesbank": (
        '"";BBEX3.D.USD;BBEX3.D.USD_FLAGS\n"";Euro-Referenzkurs;\nDezimalstellen;4;\nEinheit;USD;\n'
        "Stand vom;26.03.2021 16:00:00 Uhr;",
        "{d};{C};",
    ),
    "bank of england": ("DATE,XUDLUSS", "{d:%d %b %y},{c}"),
    "boerse": ("Datum;Eröffnung;Hoch;Tief;Schluss;Stücke", "{d:%d.%m.%y};{O};{H};{L};{C} €;{v}"),
    "boursorama": ("date\touv\thaut\tbas\tclot\tvol\tdevise\t", "{d:%d/%m/%Y} 00:00\t" + TABS + "\tEUR\t"),
    "abc bourse": ("", "FR0003500008;{d:%d/%m/%y};{O};{H};{L};{C};{v}"),
    "euronext": (
        '"Historical Data"\n"From 2021-02-01 to 2021-03-26"\nFR0003500008\n'
        'Date;Open;Last;Close;"Number of Shares"',
        "{d:%d/%m/%Y};'{o};'{h};'{c};{v}",
    ),
    "french": ("Séance;Ouverture;Clôture;Variation", "{d:%d/%m/%Y};{O};{S};+0,3 %"),
    "swiss": ("Datum;Schlusskurs", "{d:%d.%m.%Y};CHF {c}"),
    "six digits": ("<DATE>,<CLOSE>", "{d:%y%m%d},{c}"),
    "nasdaq nordic": (
        "sep=;\nDate;Bid;Ask;Opening price;Closing price;Average price;",
        "{d};{L};{H};{O};{C};{O};",
    ),
    "investing es": ('"Fecha","Último","Apertura","Máximo","Mínimo","Vol.","% var."', INVESTING),
    "investing it": ('"Data","Ultimo","Apertura","Massimo","Minimo","Vol.","Var. %"', INVESTING),
    "investing pt": ('"Data","Último","Abertura","Máxima","Mínima","Vol.","Var%"', INVESTING),
    "investing nl": ('"Datum","Laatste","Open","Hoog","Laag","Vol.","+/- %"', INVESTING),
    "investing pl": ('"Data","Ostatnio","Otwarcie","Max.","Min.","Wol.","Zmiana%"', INVESTING),
    "investing de": ('"Datum","Zuletzt","Eröffn.","Hoch","Tief","Vol.","+/- %"', INVESTING),
    "investing fr": ('"Date","Dernier","Ouv."," Plus Haut","Plus Bas","Vol.","Variation %"', INVESTING),
    "investing tr": ('"Tarih","Şimdi","Açılış","Yüksek","Düşük","Hac.","Fark %"', INVESTING),  # noqa: RUF001
    "investing ru": ('"Дата","Цена","Откр.","Макс.","Мин.","Объём","Изм. %"', INVESTING),
    "unknown language": ('"Ngày","Lần cuối","Mở","Cao","Thấp","KL","% Thay đổi"', INVESTING),
    "resaved in one cell": ('"Date,""Price"",""Open"""', '"{d:%m/%d/%Y},""{c:,}"",""{o:,}"""'),
    "nse": (
        "Date ,series ,OPEN ,PREV. CLOSE ,ltp ,close ,vwap ,52W H ",
        '{d:%d-%b-%Y},EQ,{o},{l},{h},"{c:,}",{o},{h}',
    ),
    "tushare": (
        ",ts_code,trade_date,open,close,pre_close,pct_chg",
        "{n},000001.SZ,{d:%Y%m%d},{o},{c},{l},0.1",
    ),
    "chinese": ("日期,开盘,收盘,成交量", "{d.year}年{d.month}月{d.day}日,{o},{c},{v}"),
    "fund": ("As Of,NAV per Share,Ex-Dividends,Shares Outstanding", '"{d:%b %d, %Y}",${c},--,{v}'),
    "coingecko": ("snapped_at,price,market_cap,total_volume", "{d} 00:00:00 UTC,{c},{v},{v}"),
    "coindesk": ("Currency,Date,Closing Price (USD),24h Open (USD)", "BTC,{d},{c},{o}"),
    "kraken": ("", "{unix}," + BARS + ",17"),
    "coinbase": ("", "{unix},{l},{h},{o},{c},{v}"),
    "bitfinex": ("", "{unix}000,{o},{c},{h},{l},{v}"),
    "gate": ("", "{unix},{v},{c},{h},{l},{o}"),
    "binance": ("open_time,open,high,low,close,volume,close_time", "{unix}000000," + BARS + ",{unix}999999"),
    "polygon": ("v,vw,o,c,h,l,t,n", "{v},{o},{o},{c},{h},{l},{unix}000,{v}"),
    "metatrader 4": ("", "{d:%Y.%m.%d},00:00," + BARS),
    "histdata": ("", "{d:%Y%m%d} 170000;" + BARS.replace(",", ";")),
    "dukascopy": ("Local time,Open,High,Low,Close,Volume", "{d:%d.%m.%Y} 00:00:00.000 GMT+0100," + BARS),
    "tradingview": ("time,open,high,low,close,MA,Volume", "{unix},{o},{h},{l},{c},NaN,{v}"),
    "interactive brokers": ("date,open,close,barCount", "{d:%Y%m%d} 16:00:00 US/Eastern,{o},{c},{v}"),
    "r write.csv": ('"","Date","Close"', '"{m}",{d},{c}'),
    "r write.table": ('"GSPC.Open" "GSPC.Close" "GSPC.Adjusted"', '"{d}" {o} {h} {c}'),
    "r row names": ('"Date","Close"', '"{m}",{d},{c}'),
    "pandas series": (",0", "{d},{c}"),
    "pandas unnamed": (",0,1,2,3,4,5", "{n},{unix}," + BARS),
    "pandas to_string": ("               Date   Adj Close", "{d} 16:00:00  {c:10.2f}"),
    "markdown": ("```\n| Date | Close |\n|:---|---:|", "| {d} | {c} |"),
    "blanks": ("# date price", "{d} {c}"),
    "blanks and commas": ("Datum Kurs", "{d:%d.%m.%Y} {C}"),
    "serial numbers": ("Datum;Kurs", "{serial};{C}"),
    "bare serial numbers": ("", "{serial},{c}"),
    "year month day": ("Year,Month,Day,Index", "{d.year},{d.month},{d.day},{c}"),
    "weekday column": ("Day,Date,Gold", "{d:%a},{d},{c}"),
    "dates last": ("Exported on,2024-01-05\nClose,Date", "{c},{d}"),
    "excel text": ("Date,Close", '="{d}",="{c}"'),
    "title like a name": ("Prices\n\nwhen,XYZ", "{serial},{c}"),
    "title and no header": ("Closing prices", "{unix},{c}"),
    "r one column": ('"Close"', '"{d}" {c}'),
    "ticker like a word": ("Date,DIA", "{d},{c}"),
    "index like a word": ("Date,High Yield Index", "{d},{c}"),
    "net return index": ("Date,MSCI World Net Return", "{d},{c}"),
    "derived columns": ("Date,Close_MA20,Close,Predicted Close", "{d},{o},{c},{h}"),
    "long preamble": ("# note, 4\n" * 500 + "Date,Close", "{d},{c}"),
    "double spaced": ("Price,Close,Open\r\r\nTicker,X,X\r\r\nDate,,\r\r", "{d},{c},{o}\r\r"),
    "total return index": ("Date,Total Return Index", "{d},{c}"),
    "tsv with prose": ("Date\tClose\tComment", "{d:%A, %B %d, %Y}\t{c}\tup 3; down 4, then 5"),
}
UNDATED = {
    "one column": ("", "{c}"),
    "one named column": ("SPX", "{c}"),
    "one column with commas": ("Kurs", "{C}"),
    "one bare column with commas": ("", "{C}"),
    "one column with spaces": ("Cours", "{S}"),
    "pandas index": (",Close", "{n},{c}"),
    "numbered": ("", "{m},{c}"),
    "days": ("day,level", "{m},{c}"),
    "numpy with remarks": ("# 2021 run 5\n# time price", "{n} {c}"),
    "numpy": ("# price", "{c:.18e}"),
    "bars": ("", BARS),
}


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("name", DATED)
def test_dated_layout(market, read, name, newest_first):
    series = read(market.text(*DATED[name], newest_first=newest_first))
    np.testing.assert_allclose(series.returns, market.returns, rtol=0, atol=1e-14)
    assert (series.first.date(), series.last.date()) == (
        datetime.date(2021, 2, 1),
        datetime.date(2021, 3, 26),
    )
    assert (series.per_year, series.skipped) == (252, {})


@pytest.mark.parametrize("name", UNDATED)
def test_undated_layout(market, read, name):
    series = read(market.text(*UNDATED[name]))
    np.testing.assert_allclose(series.returns, market.returns, rtol=0, atol=1e-14)
    assert series.first is None
    assert "252 (assumed" in series.describe()


@pytest.mark.parametrize(
    "footer",
    [
        '"Downloaded from a vendor as of 01-05-2024 05:00pm CST"',
        "Total,40123.5",
        "Highest:,1100\nLowest:,900",
        "40 rows",
        "(40 rows)",
        ",40123.5",
        "```",
        "*Close price adjusted for splits, dividends, and more, besides",
        "Source: somebody\n\n2021 all rights reserved",
    ],
)
def test_footer_is_skipped_and_counted(market, read, footer):
    series = read(market.text("Date,Close", "{d},{c}", footer=footer))
    np.testing.assert_allclose(series.returns, market.returns, rtol=0, atol=1e-14)
    assert min(line for lines in series.skipped.values() for line in lines) == 42


def test_total_below_undated_prices(market, read):
    series = read(market.text("Name,Close", "x,{c}", footer="Total,40123.5"))
    assert len(series.returns) == 39


def test_joined_files_repeat_their_header(market, read):
    rows = market.rows("{d},{c}")
    series = read("\n".join(["Date,Close", *rows[:20], "\ufeffDate,Close", "", "# a remark", *rows[20:]]))
    np.testing.assert_allclose(series.returns, market.returns, rtol=0, atol=1e-14)
    assert series.skipped == {"of text": (22, 24)}


def test_dividend_rows_of_a_copied_page(market, read):
    rows = market.rows("{d:%b %d, %Y}\t{o}\t{c}")
    rows.insert(5, "Feb 05, 2021\t0.205 Dividend")
    series = read("\n".join(["Date\tOpen\tClose*", *rows]))
    np.testing.assert_allclose(series.returns, market.returns, rtol=0, atol=1e-14)


def test_series_side_by_side_have_their_own_dates(market, read):
    left, right = market.rows("{d},{o}"), market.rows("{d},{c}")[::-1]
    text = "\n".join(
        ["SPX,,,DAX,", "Date,PX_LAST,,Date,PX_LAST", *map(",,".join, zip(left, right, strict=True))]
    )
    np.testing.assert_allclose(read(text, column=5).returns, market.returns, rtol=0, atol=1e-14)
    np.testing.assert_allclose(read(text, column="DAX").returns, market.returns, rtol=0, atol=1e-14)
