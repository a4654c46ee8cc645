"""One date, week or month in the spellings that exports use."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, timedelta
from functools import cache, lru_cache

from cd.planner.reading.cells.vocabulary import plain

TIME = r"(?i)[T\s,]+(?:(?:at|um|à|-|上午|下午|午前|午後) ?)?\d{1,2}:\d{2}.*$"
UNORDERED = re.compile(r"(?:[^\W\d]+\.?,? )?(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d{2})\.?")
SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
# A year and a number, which only the whole column shows to be a month or a week.
YEAR_AND_NUMBER = re.compile(
    r"(?P<year>(?:19|20)\d\d)[-/._ ]?(?P<number>\d\d?)(?:\.0)?"
    r"|(?P<number_first>\d\d?)[-/.](?P<year_last>(?:19|20)\d\d)"
)
_EXCEL_EPOCH = date(1899, 12, 30)
_YEAR_FIRST = re.compile(
    r"(\d{4}) ?[-/._年년] ?(\d{1,2}) ?[-/._月월] ?(\d{1,2}) ?[.日일]?(?: ?\(?[^\W\d]{1,3}\)?)?"
)
_COMPACT = re.compile(r"(\d{4})(\d{2})(\d{2})(?:\.0|T?\d{6})?")
_WEEK_WORD = r"(?:W|WK|CW|KW|S|week|woche|semaine|semana)\.? ?"
_WEEK = re.compile(
    rf"(?P<year>\d{{4}})[-/_ ]?(?:{_WEEK_WORD}|年第?(?=\d+[周週]))(?P<week>\d\d?)[周週]?"
    rf"|{_WEEK_WORD}(?P<week_first>\d\d?)[-/_,. ]+(?P<year_last>\d{{4}})",
    re.IGNORECASE,
)
_MONTH = re.compile(r"(\d{4})(?:[- ]?M|[年년] ?(?=\d+[月월]))(\d\d?)[月월]?", re.IGNORECASE)
_SPAN = re.compile(r"(.{6,}?)(?: ?/(?=\d{4}-)| [-–] | to )(.{6,})")
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "jänner feber maerz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari februari marts april maj juni juli augusti september oktober november desember",
    "januari pebruari maret april mei juni juli agustus september oktober nopember desember",
    "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
    "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad "
    "grudzień",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada "
    "grudnia",
    "leden únor březen duben květen červen červenec srpen září říjen listopad prosinec",
    "ledna února března dubna května června července srpna září října listopadu prosince",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie "
    "decembrie",
    "január február március április május június július augusztus szeptember október november "
    "december",
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
    "一月 二月 三月 四月 五月 六月 七月 八月 九月 十月 十一月 十二月",
)
_CONTRACTIONS = {"mrz": 3, "mrt": 3, "agt": 8, "ags": 8, "agst": 8}
_FILLERS = frozenset(("de", "del", "of", "st", "nd", "rd", "th", "er", "o", "г", "года", "r"))
_WEEKDAYS = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|(lun|mar|mercre|jeu|vendre|same)di"
    r"|dimanche|(lune|marte|mercole|giove|vener)di|sabato|domenica|[a-z]+dag"
)


@cache
def _months() -> dict[str, int]:
    """Every name, and each beginning of three or more letters that fits one month alone."""
    names = {plain(name): at for row in _MONTH_NAMES for at, name in enumerate(row.split(), 1)}
    fits: dict[str, set[int]] = {}
    for name, month in names.items():
        for length in range(3, len(name)):
            fits.setdefault(name[:length], set()).add(month)
    beginnings = {start: min(months) for start, months in fits.items() if len(months) == 1}
    return beginnings | names | _CONTRACTIONS


def month_number(text: str) -> int | None:
    """'March', 'mar.', 'Mär' and '3月' are all 3."""
    if found := re.fullmatch(r"(1[0-2]|0?[1-9]) ?[月월]", text):
        return int(found[1])
    return _months().get(plain(text))


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year < 70 else 1900)


def day_of(text: str) -> date | None:
    """A date whose spelling leaves no doubt about the order of day and month."""
    with suppress(ValueError, OverflowError):
        if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
            return date(*map(int, found.groups()))
        if SERIAL.fullmatch(text):
            return _EXCEL_EPOCH + timedelta(int(text[:5]))
        month, numbers = _worded(text)
        if month and len(numbers) == 2:
            day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
            return date(full_year(year), month, int(day))
    return None


def month_of(text: str) -> date | None:
    """The first day of 'Jan 2024', 'janv.-24', '2024M01' or '2024年1月'."""
    with suppress(ValueError):
        if found := _MONTH.fullmatch(text):
            return date(int(found[1]), int(found[2]), 1)
        month, numbers = _worded(text)
        if month and len(numbers) == 1 and len(numbers[0]) in (2, 4):
            return date(full_year(numbers[0]), month, 1)
    return None


def week_of(text: str) -> tuple[int, int] | None:
    """The year and the week of '2024-W05' or 'KW 5/2024'."""
    found = _WEEK.fullmatch(text)
    if not found:
        return None
    return int(found["year"] or found["year_last"]), int(found["week"] or found["week_first"])


def span_start(text: str) -> str:
    """'2024-01-01/2024-01-07' goes by its first date. Any other text stays as it is."""
    found = _SPAN.fullmatch(text) if len(text) < 60 else None
    if found and all(UNORDERED.fullmatch(end) or day_of(end) for end in found.groups()):
        return found[1]
    return text


@lru_cache(maxsize=1 << 15)
def looks_like_date(text: str) -> bool:
    """True for text that can only be a date, a week or a month, which a bare number never is."""
    if len(text) > 80:
        return False
    text = span_start(re.sub(TIME, "", text))
    if len(text) > 40 or re.fullmatch(r"[\d.]\d*[.,]?\d*", text):
        return False
    shaped = UNORDERED.fullmatch(text) or YEAR_AND_NUMBER.fullmatch(text)
    return bool(shaped or day_of(text) or week_of(text) or month_of(text))


def _worded(text: str) -> tuple[int | None, list[str]]:
    """The month that a text names and its numbers, if it holds nothing else but a weekday."""
    text = re.sub(r"^[^\W\d]{2,9}(?:-feira)?\.?, (?=.*[^\W\d]{3})", "", text)
    months = []
    for word in map(plain, re.findall(r"[^\W\d_]+", text)):
        if word in _months():
            months.append(_months()[word])
        elif word not in _FILLERS and not _WEEKDAYS.fullmatch(word):
            return None, []
    return months[-1] if months else None, re.findall(r"\d+", text)
