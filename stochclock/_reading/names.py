"""What columns are called, in the languages of the main exchanges and data vendors.

Names are compared word by word, without case, accents or punctuation.
"""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W\d_]+|%")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_PLAIN_LETTERS = str.maketrans("\u0142\xf8\u0131\u0111", "loid")


def fold(text: str) -> str:
    """`text` in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(
        _PLAIN_LETTERS
    )


@lru_cache(maxsize=4096)
def words(text: str) -> frozenset[str]:
    """The words of a name: `Adj. Close`, `adjClose`, `ADJ_CLOSE` and `adjclose` have the same."""
    found = _WORD.findall(fold(_CAMEL_HUMP.sub(" ", text[:200])))
    return frozenset(part for word in found for part in _run_together(word) or [word])


def _run_together(word: str) -> list[str]:
    """The English words that make up `word`, if they do."""
    if word in _STEMS:
        return [word]
    for cut in range(min(len(word), 12), 1, -1):
        if len(word) < 30 and word[:cut] in _STEMS and (rest := _run_together(word[cut:])):
            return [word[:cut], *rest]
    return []


def _group(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


_STEMS = _group("""adj adjusted ask best bid call change close closing contract date day days expiration
    expiry forward high implied index interest is last log low mark market maturity mid open option
    percent prev previous price put quote ret return returns settle settlement size spot stock strike
    symbol time to total trade type underlying unix valuation volatility volume years""")

DATE = _group("""date dates datum data fecha dato dia day jour tag giorno dag tarih pvm paivamaara seance
    handelstag dtyyyymmdd yyyymmdd caldt datadate дата ημερομηνία 日期 交易日期 日付 날짜 일자""")
TIME = _group("""time times timestamp ts unix epoch zeit uhrzeit zeitstempel heure temps hora tiempo ora
    tijd czas godzina tid saat время 时间 時刻""")
YEAR = _group("year years yr yrs jahr jahre annee annees ano anos anno anni jaar rok")
MONTH = _group("month months monat monate mois mes meses mese mesi maand miesiac")
WEEK = _group("week weeks woche wochen semaine semaines semana semanas settimana settimane")
DAY = _group("day days dte tag tage jour jours dia dias giorno giorni dag dagen dzien dni")
HOUR = _group("hour hours hr hrs stunden heures horas ore uren")
MINUTE = _group("minute minutes mins minuten minutos minuti")
SECOND = _group("seconds secs sec sekunden secondes segundos secondi")
PERIOD = _group("period periode periodo quarter") | WEEK
COUNTER = _group("unnamed index id no nr row step path obs")

ADJUSTED = _group("""adj adjusted bereinigt bereinigter angepasst ajuste ajustee ajustado ajustada
    aggiustato aggiustata rettificato rettificata aangepast aangepaste 調整後終値""")
CLOSE = _group("""close closing closes clse schluss schlusskurs schlusspreis cloture clot fermeture cierre
    chiusura fechamento fecho slot slotkoers slotprijs zamkniecie zamkniecia stangning stangningskurs
    slutkurs sluttkurs lukkekurs paatos paatoskurssi kapanis zaver zaro закрытие закрытия κλείσιμο 收盘
    收盘价 收盤 收盤價 終値 調整後終値 종가""")
SETTLEMENT = _group("settle settlement abrechnungspreis")
LAST = _group("""last ltp latest zuletzt letzter letzte dernier ultimo ultima laatste ostatnio ostatni
    senaste sidste siste seneste viim simdi son τελευταία""")
PRICE = _group("""price prices px prc nav kurs preis cours prix precio cotizacion prezzo quotazione preco
    cotacao koers prijs cena pris kurssi hinta fiyat цена курс τιμή 价格 価格""")
RETURN = _group("""return returns ret rets rendite renditen rendement rendements rendimiento rentabilidad
    retorno retornos rendimento rendimenti zwrot zwrotu avkastning доходность""")
CHANGE = _group("""change chg chng net diff variation var variacion variazione variacao veranderung
    anderung verandering zmiana forandring fark изм 涨跌幅""")
PERCENT = _group("% percent percentage prozent pourcent porcentaje percentuale procent")
BID = _group("bid geld geldkurs achat compra denaro bied kupno")
ASK = _group("ask offer brief briefkurs vente venta venda lettera laat sprzedaz")
MID = _group("mid midpoint mark mitte")
SYMBOL = _group("symbol symbols ticker tic isin permno instrument contract simbolo symbole underlying root")
TOTAL = _group("""total totals sum average mean median count min max minimum maximum highest lowest summe
    gesamt mittelwert durchschnitt moyenne somme totale promedio media totaal suma razem""")

# What stands beside the closing price in a table of bars, and is never taken for it.
OTHER_PRICE = _group("""open opening high low max min pre prev previous prior vwap average avg erster
    eroffnung eroffn eroffnungskurs hoch tief tageshoch tagestief hochst tiefst vortag ouverture ouv haut
    bas veille apertura abertura maximo minimo maxima minima massimo minimo anterior precedente hoog laag
    hoogste laagste openingskoers otwarcie otwarcia najwyzszy najnizszy maksymalny minimalny oppning
    hogsta lagsta acilis yuksek dusuk откр открытие макс мин 开盘 开盘价 最高 最高价 最低 最低价 始値 高値
    安値 시가 고가 저가""")
QUANTITY = _group("""volume volumes vol tickvol volumen volumi wolumen volym umsatz stuck stucke turnover
    qty quantity size sz trades tradecount count interest openint oi cap marketcap spread factor
    coefficient shares hac объем 成交量 成交额 出来高 거래량""")
PAYOUT = _group("dividend dividends split splits gains")

STRIKE = _group("""strike strikes exercise basispreis ausubungspreis exercice ejercicio esercizio
    exercicio uitoefenprijs wykonania""")
EXPIRY = _group("""expiry expiries expiration expirations expire expires exp exdate expdate maturity
    maturities verfall verfallstag verfallsdatum verfalltermin falligkeit echeance maturite vencimiento
    scadenza vencimento expiratie expiratiedatum vervaldatum wygasniecia""")
TERM = _group("ttm tte tau tenor term texp laufzeit restlaufzeit duree plazo durata prazo looptijd")
OPTION_TYPE = _group("type typ tipo right cp pc flag kind side art optionstyp soort rodzaj")
CALL = _group("call calls kaufoption")
PUT = _group("put puts verkaufsoption")
PREMIUM = _group("premium pramie prime prima premio premie premia optionspreis")
FORWARD = _group("forward forwards fwd future futures terminkurs")
SPOT = _group("spot underlying stock index basiswert kassakurs jacent subyacente sottostante")
RATE = _group("rate rates riskfree rf yield dividend div discount zins zinssatz taux tasa tasso rente")
MODEL_OUTPUT = _group("iv implied volatility delta gamma vega theta rho theo theoretical model")

QUALIFIERS = _group("usd eur gbp chf jpy in per share de di du del do na plus")

_KNOWN = frozenset().union(
    *(DATE, TIME, CLOSE, SETTLEMENT, LAST, PRICE, RETURN, CHANGE, BID, ASK, MID, SYMBOL, OTHER_PRICE),
    *(QUANTITY, PAYOUT, STRIKE, EXPIRY, TERM, OPTION_TYPE, PREMIUM, FORWARD),
)


def is_known(name: str) -> bool:
    """Whether `name` reads like the name of a column."""
    found = words(name)
    return len(found) <= 6 and not found.isdisjoint(_KNOWN)


def is_plain(found: frozenset[str]) -> bool:
    """Whether a name has only the usual words, as `Closing price (USD)` has and `Predicted close` has not."""
    return not found.isdisjoint(_KNOWN) and found <= _KNOWN | ADJUSTED | PERCENT | QUALIFIERS


def is_total(label: str) -> bool:
    """Whether `label` marks a row as a sum or an average of those above it."""
    found = words(label)
    return len(found) <= 3 and not found.isdisjoint(TOTAL)
