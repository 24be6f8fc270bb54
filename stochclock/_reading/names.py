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
    if word in ("cbid", "cask", "pbid", "pask"):
        return [word[0], word[1:]]
    for cut in range(min(len(word), 12), 1, -1):
        if len(word) < 30 and word[:cut] in _STEMS and (rest := _run_together(word[cut:])):
            return [word[:cut], *rest]
    return []


def group(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


_STEMS = group("""adj adjusted ask best bid call change close closing contract date day days dly dt expiration
    expiry forward high implied index interest is last log low mark market maturity mid mth open option
    percent prc prev previous price put quote ret retx return returns settle settlement size spot stock strike
    symbol time to total trade type underlying unix valuation volatility volume years""")

DATE = group("""date dates datum data fecha dato dia day jour tag giorno dag tarih pvm paivamaara seance
    handelstag dtyyyymmdd yyyymmdd caldt datadate дата ημερομηνία 日期 交易日期 日付 날짜 일자""")
TIME = group("""time times timestamp ts unix epoch zeit uhrzeit zeitstempel heure temps hora tiempo ora
    tijd czas godzina tid saat время 时间 時刻""")
YEAR = group("year years yr yrs jahr jahre annee annees ano anos anno anni jaar rok")
MONTH = group("month months monat monate mois mes meses mese mesi maand miesiac")
WEEK = group("week weeks woche wochen semaine semaines semana semanas settimana settimane")
DAY = group("day days dte tag tage jour jours dia dias giorno giorni dag dagen dzien dni")
HOUR = group("hour hours hr hrs stunden heures horas ore uren")
MINUTE = group("minute minutes mins minuten minutos minuti")
SECOND = group("seconds secs sec sekunden secondes segundos secondi")
PERIOD = group("period periode periodo quarter") | WEEK
COUNTER = group("unnamed index id no nr row step path obs")

ADJUSTED = group("""adj adjusted bereinigt bereinigter angepasst ajuste ajustee ajustado ajustada
    aggiustato aggiustata rettificato rettificata aangepast aangepaste 調整後終値""")
CLOSE = group("""close closing closes clse schluss schlusskurs schlusspreis cloture clot fermeture cierre
    chiusura fechamento fecho slot slotkoers slotprijs zamkniecie zamkniecia stangning stangningskurs
    slutkurs sluttkurs lukkekurs paatos paatoskurssi kapanis zaver zaro закрытие закрытия κλείσιμο 收盘
    收盘价 收盤 收盤價 終値 調整後終値 종가 prccd prccm prccq""")
SETTLEMENT = group("settle settlement abrechnungspreis")
LAST = group("""last ltp latest zuletzt letzter letzte dernier ultimo ultima laatste ostatnio ostatni
    senaste sidste siste seneste viim simdi son τελευταία""")
PRICE = group("""price prices px prc altprc nav kurs preis cours prix precio cotizacion prezzo quotazione preco
    cotacao koers prijs cena pris kurssi hinta fiyat цена курс τιμή 价格 価格""")
MARKET_RETURN = group("vwretd vwretx ewretd ewretx sprtrn")
RESEARCH_RETURN = MARKET_RETURN | group("retx dlret dlretx decret totret exret usdret trt hpr")
RETURN = RESEARCH_RETURN | group("""return returns ret rets rendite renditen rendement rendements rendimiento
    rentabilidad retorno retornos rendimento rendimenti zwrot zwrotu avkastning доходность""")
CHANGE = group("""change chg chng net diff variation var variacion variazione variacao veranderung
    anderung verandering zmiana forandring fark изм 涨跌幅""")
PERCENT = group("% percent percentage prozent pourcent porcentaje percentuale procent")
BID = group("bid geld geldkurs achat compra denaro bied kupno")
ASK = group("ask offer brief briefkurs vente venta venda lettera laat sprzedaz")
MID = group("mid midpoint mark mitte")
IDENTIFIER = group("permno lpermno kypermno gvkey iid secid dscode infocode")
SYMBOL = IDENTIFIER | group("""symbol symbols ticker tic tsymbol isin cusip ncusip sedol ric figi permco
    instrument contract simbolo symbole underlying root""")
CLASSIFICATION = group("siccd hsiccd sic naics gics shrcd exchcd hexcd exchg distcd dlstcd issuno cik")
TOTAL = group("""total totals sum average mean median count min max minimum maximum highest lowest summe
    gesamt mittelwert durchschnitt moyenne somme totale promedio media totaal suma razem""")

# What stands beside the closing price in a table of bars, and is never taken for it.
OTHER_PRICE = group("""open opening high low max min pre prev previous prior vwap average avg erster
    eroffnung eroffn eroffnungskurs hoch tief tageshoch tagestief hochst tiefst vortag ouverture ouv haut
    bas veille apertura abertura maximo minimo maxima minima massimo minimo anterior precedente hoog laag
    hoogste laagste openingskoers otwarcie otwarcia najwyzszy najnizszy maksymalny minimalny oppning
    hogsta lagsta acilis yuksek dusuk откр открытие макс мин 开盘 开盘价 最高 最高价 最低 最低价 始値 高値
    安値 prcod prchd prcld prchm prclm bidlo askhi
    시가 고가 저가""")
QUANTITY = group("""volume volumes vol tickvol volumen volumi wolumen volym umsatz stuck stucke turnover
    qty quantity size sz trades tradecount count interest openint oi cap marketcap spread factor
    coefficient shares shrout cshoc cshtrd numtrd hac объем 成交量 成交额 出来高 거래량""")
SPLIT_FACTOR = group("split splits cfacpr cfadj ajexdi ajexm ajex dlycumfacpr")
PAYOUT = SPLIT_FACTOR | group("dividend dividends divamt gains cfacshr facpr facshr trfd trfm")

STRIKE = group("""strike strikes exercise basispreis ausubungspreis exercice ejercicio esercizio
    exercicio uitoefenprijs wykonania""")
EXPIRY = group("""expiry expiries expiration expirations expire expires exp exdate expdate maturity
    maturities verfall verfallstag verfallsdatum verfalltermin falligkeit echeance maturite vencimiento
    scadenza vencimento expiratie expiratiedatum vervaldatum wygasniecia""")
TERM = group("ttm tte tau tenor term texp laufzeit restlaufzeit duree plazo durata prazo looptijd")
OPTION_TYPE = group("type typ tipo right cp pc flag kind side art optionstyp soort rodzaj")
CALL = group("call calls kaufoption")
PUT = group("put puts verkaufsoption")
PREMIUM = group("premium pramie prime prima premio premie premia optionspreis")
FORWARD = group("forward forwards fwd future futures terminkurs")
SPOT = group("spot underlying stock index basiswert kassakurs jacent subyacente sottostante")
DIVIDEND = group("dividend dividends div divyield dividendyield dividende dividendenrendite dividendo")
RATE = DIVIDEND | group("""rate rates riskfree riskfreerate rf rfr rfrate interestrate zerorate yield discount
    libor sofr ois zins zinssatz taux tasa tasso rente""")
MONEYNESS = group("moneyness")
IMPLIED = group("implied impl imp implizite implicite implicita bs black")
IMPLIED_VOLATILITY = group("""iv ivs ivol ivols impvol implvol impliedvol implvolatility bidiv askiv midiv ivbid
    ivask ivmid""")
VOLATILITY = group("""volatility volatilities vol vols vola sigma volatilitat volatilitaten volatilite
    volatilidad volatilita volatilidade smile""")
MODEL_OUTPUT = group("iv implied volatility delta gamma vega theta rho theo theoretical model")

QUALIFIERS = group("usd eur gbp chf jpy in per share de di du del do na plus dly mth")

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
