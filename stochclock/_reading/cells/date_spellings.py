"""One date or time of day, however it is spelled."""

import datetime
import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from ..names import fold
from .column import tidy

SECOND = 10**6  # instants are counted in microseconds
DAY = 86400 * SECOND
PACKED_DATE = re.compile(r"(?:1[89]|2[01])\d\d(?:\d\d){0,2}")  # 2021, 202103 or 20210325

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari styczen stycznia ocak январь января",
    "february februar fevrier febrero febbraio fevereiro februari luty lutego subat февраль февраля",
    "march marz maerz mrz mars marzo marco maart mrt marts marzec marca mart март марта",
    "april avril abril aprile kwiecien kwietnia nisan апрель апреля",
    "may mai mayo maggio maio mei maj maja mayis май мая",
    "june juni juin junio giugno junho czerwiec czerwca haziran июнь июня",
    "july juli juillet julio luglio julho lipiec lipca temmuz июль июля",
    "august aout agosto augustus augusti sierpien sierpnia agustos август августа",
    "september septembre septiembre settembre setembro wrzesien wrzesnia eylul сентябрь сентября",
    "october oktober octobre octubre ottobre outubro pazdziernik pazdziernika ekim октябрь октября",
    "november novembre noviembre novembro listopad listopada kasim ноябрь ноября",
    "december dezember decembre diciembre dicembre dezembro desember grudzien grudnia aralik декабрь декабря",
)
_MONTHS = {
    name[:length]: month
    for month, spellings in enumerate(_MONTH_NAMES, 1)
    for name in fold(spellings).split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}
_WEEKDAY_NAMES = """monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch
    donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes
    miercoles jueves viernes sabado domingo lunedi martedi mercoledi giovedi venerdi sabato domenica segunda
    terca quarta quinta sexta feira maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"""
_FILLERS = {name[:length] for name in _WEEKDAY_NAMES.split() for length in range(2, len(name) + 1)} | {
    *("st", "nd", "rd", "th", "er", "of", "de", "del", "at", "um", "a", "t", "r", "\u0433"),
    *fold("年 月 日 년 월 일").split(),
}
_ZONE_HOURS = {
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "PST": -8,
    "PDT": -7,
    "CET": 1,
    "CEST": 2,
    "BST": 1,
}

_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,:](\d{1,9}))?)? ?(?:([ap])\.? ?m\b\.?)? ?"
    r"([a-z]{1,4})? ?(?:([-+])(\d\d?):?(\d\d)?)?(?: ?\([\w ]+\)| [a-z]{3,4}| \w+/\w+)?",
    re.IGNORECASE | re.ASCII,
)
_PACKED = re.compile(r"(\d{8})[ T_-]?(\d\d)(\d\d)(\d\d)?(\d{3})?Z?", re.ASCII)
_HOUR_ONLY = re.compile(r"(.{8,10}) (\d\d?)[- ]?([AP]M)", re.ASCII)
_YEAR_LAST = re.compile(r"(.*?) (\d\d:.*) (\d{4})", re.ASCII)
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_PUNCTUATION = re.compile(r"[\w\s.,/'()-]+")
_QUARTER = re.compile(r"(\d{4})[- :]?q([1-4])|q([1-4])[- /]?(\d{4})", re.ASCII)
_SPAN_OF_DAYS = re.compile(r"\d{4}-\d\d-\d\d/(\d{4})-(\d\d)-(\d\d)", re.ASCII)  # a week, as pandas writes it
_ISO_WEEK = re.compile(r"(\d{4})-?w(\d\d?)", re.ASCII)
_YEAR_MONTH = re.compile(r"(\d{4})[-/m](\d\d?)|(\d\d?)[-/](\d{4})", re.ASCII)


class Spelled(NamedTuple):
    """The numbers of a date, and which orders they may be in.

    `form` is "ymd"; "month" for a year and month; "month?" for `Jan 20`, whose number may be a day;
    "??y" where day and month come in unknown order; and "???" where the year has two digits as well.
    """

    form: str
    first: int
    second: int
    third: int


def split_stamp(cell: str) -> tuple[str, str]:
    """The date of `cell`, and its time of day or an empty text."""
    text = tidy(cell)
    colon = text.find(":")
    if colon > 0:
        if text[-5:-4] == " " and (match := _YEAR_LAST.fullmatch(text)):
            return f"{match[1]} {match[3]}", match[2]
        start = colon - 2 if colon > 1 and text[colon - 2].isdigit() else colon - 1
        return text[:start], text[start:]
    if len(text) > 11:
        if match := _PACKED.fullmatch(text):
            return match[1], f"{match[2]}:{match[3]}:{match[4] or '00'}.{match[5] or 0}"
        if match := _HOUR_ONLY.fullmatch(text):
            return match[1], f"{match[2]}:00 {match[3]}"
    return text, ""


@lru_cache(maxsize=2**17)
def time_of_day(text: str) -> tuple[int, int] | None:
    """Microseconds since midnight, and those by which the zone is ahead of UTC."""
    match = _CLOCK.fullmatch(text)
    if match is None:
        return None
    hours, minutes, seconds, fraction, half, zone, sign, zone_hours, zone_minutes = match.groups("")
    hour, minute, second = int(hours), int(minutes), int(seconds or 0)
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half.lower() == "p")
    if minute > 59 or second > 60 or (hour, minute, second) > (24, 0, 0):
        return None
    ahead = 60 * _ZONE_HOURS.get(zone.upper(), 0)
    if sign:
        ahead = int(sign + "1") * (60 * int(zone_hours) + int(zone_minutes or 0))
    microseconds = int(fraction[:6].ljust(6, "0"))
    return (3600 * hour + 60 * minute + second) * SECOND + microseconds, 60 * ahead * SECOND


@lru_cache(maxsize=4096)
def spelled_date(text: str) -> Spelled | None:
    """The numbers of the date `text`, which has no time of day. Whether the day exists is not checked."""
    if not 4 < len(text) < 60:
        return None
    text = fold(text).strip()
    if match := _QUARTER.fullmatch(text):
        return Spelled("month", int(match[1] or match[4]), 3 * int(match[2] or match[3]) - 2, 1)
    if match := _YEAR_MONTH.fullmatch(text):
        return Spelled("month", int(match[1] or match[4]), int(match[2] or match[3]), 1)
    if match := _SPAN_OF_DAYS.fullmatch(text):
        return Spelled("ymd", *map(int, match.groups()))
    if match := _ISO_WEEK.fullmatch(text):
        with suppress(ValueError):
            return Spelled(
                "ymd", *datetime.date.fromisocalendar(int(match[1]), int(match[2]), 7).timetuple()[:3]
            )
    if not _PUNCTUATION.fullmatch(text):
        return None
    tokens = _TOKEN.findall(text)
    digits = [token for token in tokens if token.isascii() and token.isdigit()]
    months = [token for token in tokens if token in _MONTHS]
    if any(token not in digits and token not in _MONTHS and token not in _FILLERS for token in tokens):
        return None
    if months and len(digits) < 3:
        # In `mar, 7 ene 2020` the first is a Tuesday.
        return _with_month(_MONTHS[months[-1]], digits) if set(months[:-1]) <= _FILLERS else None
    if not set(months) <= _FILLERS:
        return None
    lengths = [len(token) for token in digits]
    if lengths == [8] and text.startswith(("18", "19", "20", "21")) and text[:8].isdigit():
        return Spelled("ymd", int(text[:4]), int(text[4:6]), int(text[6:8]))
    if len(digits) != 3 or lengths[1] > 2 or re.search(r"\d,\d", text):
        return None
    if lengths[0] == 4 and lengths[2] <= 2:
        return Spelled("ymd", *map(int, digits))
    if lengths[0] <= 2 and lengths[2] in (2, 4):
        return Spelled("??y" if lengths[2] == 4 else "???", *map(int, digits))
    return None


def _with_month(month: int, digits: list[str]) -> Spelled | None:
    match [len(token) for token in digits]:
        case [4]:
            return Spelled("month", int(digits[0]), month, 1)
        case [2]:
            return Spelled("month?", int(digits[0]), month, 1)
        case [4, 1 | 2]:
            return Spelled("ymd", int(digits[0]), month, int(digits[1]))
        case [1 | 2, 2 | 4]:
            return Spelled("ymd", int(digits[1]), month, int(digits[0]))
    return None


def is_month_name(word: str) -> bool:
    return word in _MONTHS


def is_date(cell: str) -> bool:
    if len(cell) > 100:
        return False
    date, clock = split_stamp(cell)
    return spelled_date(date) is not None and (not clock or time_of_day(clock) is not None)
