"""Dates and times as spreadsheets save them. Results are POSIX seconds; a time with no zone is UTC."""

import re
from datetime import UTC, datetime, timedelta

ORDERS = ("dmy", "mdy")

_EARLIEST, _LATEST = 0.0, 4_102_444_800.0  # 1970 to 2100
_SPREADSHEET_1970 = 25569
_MONTHS = (
    "jan ene gen", "feb fev fév", "mar mär mrz", "apr abr avr", "may mai mag mei", "jun juin giu",
    "jul juil lug", "aug ago aoû aou", "sep set", "oct okt ott out", "nov", "dec dez déc dic",
)  # fmt: skip
_MONTH_NUMBERS = {start: number for number, starts in enumerate(_MONTHS, 1) for start in starts.split()}
_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.? ?m\.?)? ?(?:z|utc|gmt)? ?"
    r"(?:([+-])(\d\d?):?(\d\d)?)?(?![\d:])"
)
_WEEKDAY = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th|t)\b|\b(?:at|of|de)\b")


def format_time(seconds: float, decimals: int = 0) -> str:
    moment = utc(round(seconds, decimals))
    return moment.strftime("%Y-%m-%dT%H:%M:%S.%f")[: 20 + decimals].rstrip(".") + "Z"


def utc(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def parse_time(text: str, order: str | None = None) -> float:
    """`order` says how to take 03/08/2006. Raises ValueError."""
    try:
        seconds = _posix(datetime.fromisoformat(text)) if text[4:5] == "-" or "T" in text[8:9] else None
    except ValueError:
        seconds = None
    if seconds is None:
        seconds = (
            _counted(text) if re.fullmatch(r"\d+([.,]\d+)?", text) else _spelt(" ".join(text.lower().split()), order)
        )
    if not _EARLIEST <= seconds < _LATEST:
        raise ValueError("the year must be from 1970 to 2099")
    return seconds


def _posix(moment: datetime) -> float:
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def _counted(text: str) -> float:
    """A spreadsheet's count of days, POSIX seconds, or the digits of a date run together."""
    if text.isdigit() and len(text) in (8, 12, 14):
        return _posix(datetime.strptime(text.ljust(14, "0"), "%Y%m%d%H%M%S"))
    number = float(text.replace(",", "."))
    return round((number - _SPREADSHEET_1970) * 86400, 3) if number < 100_000 else number


def _spelt(text: str, order: str | None) -> float:
    seconds = 0.0
    if clock := _CLOCK.search(text):
        hour, minute, second = int(clock[1]), int(clock[2]), float((clock[3] or "0").replace(",", "."))
        if hour > (12 if clock[4] else 24) or minute > 59 or second >= 61:
            raise ValueError("there is no such time of day")
        if clock[4]:
            hour = hour % 12 + 12 * (clock[4] == "p")
        zone = int(clock[5] + "1") * (3600 * int(clock[6]) + 60 * int(clock[7] or 0)) if clock[5] else 0
        seconds = 3600 * hour + 60 * minute + second - zone
        text = f"{text[: clock.start()]} {text[clock.end() :]}"
    return _posix(_day(_WEEKDAY.sub(" ", text), order)) + seconds


def _day(text: str, order: str | None) -> datetime:
    numbers, names = re.findall(r"\d+", text), re.findall(r"[^\W\d_]+", text)
    month = len(names) == 1 and (_MONTH_NUMBERS.get(names[0][:4]) or _MONTH_NUMBERS.get(names[0][:3]))
    if month and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    elif not names and [len(number) for number in numbers] == [4, 3] and 0 < int(numbers[1]) <= 366:
        return datetime(int(numbers[0]), 1, 1) + timedelta(int(numbers[1]) - 1)
    elif names or len(numbers) != 3 or max(map(len, numbers)) > 4:
        raise ValueError("write it like 2006-08-03 14:05:09, in UTC")
    elif len(numbers[0]) == 4:
        year, month, day = numbers
    else:
        day, month, year = numbers
        if order is None and "." not in text and int(day) != int(month):  # dates with dots have the day first
            if max(int(day), int(month)) <= 12:
                raise ValueError("day and month could be either way round; write the year first")
            order = "mdy" if int(month) > 12 else "dmy"
        if order == "mdy":
            day, month = month, day
    century = 0 if len(year) > 2 else 1900 if int(year) >= 70 else 2000
    return datetime(century + int(year), int(month), int(day))
