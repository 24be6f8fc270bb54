"""What columns are called, in the languages of the main exchanges and data vendors.

Names are compared word by word, without case, accents or punctuation.
"""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W\d_]+|%")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_PLAIN_LETTERS = str.maketrans("\u0142\xf8\u0131\u0111", "loid")


def fold(text: str) -> str:
    """`text` in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(
        _PLAIN_LETTERS
    )


@lru_cache(maxsize=4096)
def words(text: str) -> frozenset[str]:
    """The words of a name: `Adj. Close`, `adjClose` and `ADJ_CLOSE` have the same."""
    return frozenset(_WORD.findall(fold(_CAMEL_HUMP.sub(" ", text[:200]))))


DATE = words("""date dates datetime datum data fecha dato dia day jour tag giorno dag tarih pvm paivamaara
    seance handelstag dtyyyymmdd yyyymmdd tradedate caldt datadate дата
    ημερομηνία 日期 交易日期 日付 날짜 일자""")
TIME = words("""time times timestamp ts unix epoch opentime closetime zeit uhrzeit zeitstempel heure temps
    hora tiempo ora tijd czas godzina tid saat время 时间 時刻""")
YEAR = words("year years yr yrs jahr jahre annee annees ano anos anno anni jaar rok")
MONTH = words("month months monat monate mois mes meses mese mesi maand miesiac")
DAY = words("day days dte tag tage jour jours dia dias giorno giorni dag dagen dzien dni")
PERIOD = words("period periode periodo week woche semaine quarter")
COUNTER = words("unnamed index id no nr row step path obs")

ADJUSTED = words("""adj adjusted adjclose bereinigt bereinigter angepasst ajuste ajustee ajustado ajustada
    aggiustato aggiustata rettificato rettificata aangepast aangepaste 調整後終値""")
CLOSE = words("""close closing closes adjclose closeprice clse schluss schlusskurs schlusspreis cloture clot
    fermeture cierre chiusura fechamento fecho slot slotkoers slotprijs zamkniecie zamkniecia stangning
    stangningskurs slutkurs sluttkurs lukkekurs paatos paatoskurssi kapanis zaver zaro закрытие закрытия
    κλείσιμο 收盘 收盘价 收盤 收盤價 終値 調整後終値 종가""")
SETTLEMENT = words("settle settlement abrechnungspreis")
LAST = words("""last lastprice ltp latest zuletzt letzter letzte dernier ultimo ultima laatste ostatnio
    ostatni senaste sidste siste seneste viim simdi son τελευταία""")
PRICE = words("""price prices px prc nav kurs preis cours prix precio cotizacion prezzo quotazione preco
    cotacao koers prijs cena pris kurssi hinta fiyat цена курс τιμή 价格 価格""")
RETURN = words("""return returns ret rets logret logreturn logreturns rendite renditen rendement rendements
    rendimiento rentabilidad retorno retornos rendimento rendimenti zwrot zwrotu avkastning доходность""")
CHANGE = words("""change chg chng net diff variation var variacion variazione variacao veranderung anderung
    verandering zmiana forandring fark изм 涨跌幅""")
PERCENT = words("% percent percentage prozent pourcent porcentaje percentuale procent")
BID = words("bid geld geldkurs achat compra denaro bied kupno")
ASK = words("ask offer brief briefkurs vente venta venda lettera laat sprzedaz")
MID = words("mid midpoint midprice mark mitte")
SYMBOL = words("symbol symbols ticker tic isin permno instrument contract simbolo symbole underlying root")
TOTAL = words("""total totals sum average mean median count min max minimum maximum highest lowest summe
    gesamt mittelwert durchschnitt moyenne somme totale promedio media totaal suma razem""")

# What stands beside the closing price in a table of bars, and is never taken for it.
OTHER_PRICE = words("""open opening high low max min prev previous prior vwap average avg erster eroffnung
    eroffn eroffnungskurs hoch tief tageshoch tagestief hochst tiefst vortag ouverture ouv haut bas veille
    apertura abertura maximo minimo maxima minima massimo minimo anterior precedente hoog laag hoogste
    laagste openingskoers otwarcie otwarcia najwyzszy najnizszy maksymalny minimalny oppning hogsta lagsta
    acilis yuksek dusuk откр открытие макс мин 开盘 开盘价
    最高 最高价 最低 最低价 始値 高値 安値 시가 고가 저가""")
QUANTITY = words("""volume volumes vol tickvol volumen volumi wolumen volym umsatz stuck stucke turnover qty
    quantity size sz trades tradecount count interest openint oi cap marketcap spread dividend dividends
    split splits gains factor coefficient shares hac объем 成交量 成交额 出来高 거래량""")

STRIKE = words("""strike strikes strikeprice exercise basispreis ausubungspreis exercice ejercicio esercizio
    exercicio uitoefenprijs wykonania""")
EXPIRY = words("""expiry expiries expiration expirations expire expires exp exdate expdate expirydate maturity
    maturities verfall verfallstag verfallsdatum verfalltermin falligkeit echeance maturite vencimiento
    scadenza vencimento expiratie expiratiedatum vervaldatum wygasniecia""")
TERM = words("ttm tte tau tenor term texp laufzeit restlaufzeit duree plazo durata prazo looptijd")
OPTION_TYPE = words("type typ tipo right cp pc putcall callput flag kind side art optionstyp soort rodzaj")
CALL = words("call calls kaufoption")
PUT = words("put puts verkaufsoption")
PREMIUM = words("premium pramie prime prima premio premie premia optionspreis")
FORWARD = words("forward forwards fwd future futures terminkurs")
SPOT = words("spot underlying stock index basiswert kassakurs jacent subyacente sottostante")
MODEL_OUTPUT = words("iv implied volatility delta gamma vega theta rho theo theoretical model")

_KNOWN = frozenset().union(
    *(DATE, TIME, CLOSE, SETTLEMENT, LAST, PRICE, RETURN, CHANGE, BID, ASK, MID, SYMBOL, OTHER_PRICE),
    *(QUANTITY, STRIKE, EXPIRY, TERM, OPTION_TYPE, PREMIUM, FORWARD),
)


def is_known(name: str) -> bool:
    """Whether `name` reads like the name of a column."""
    found = words(name)
    return len(found) <= 6 and not found.isdisjoint(_KNOWN)
