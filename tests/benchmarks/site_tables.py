"""A site folder's calendars as the day-by-day referee takes them. They must be cycles of weeks."""

import csv

from tests.fieldwork.referee import Kind

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def write_csv(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def calendars_by_tag(folder):
    kinds = {row["name"]: _kind(row) for row in read_csv(folder / "calendars.csv")}
    usual = {row["name"]: row["calendar"] for row in read_csv(folder / "instrument_types.csv")}
    return {
        row["tag"]: kinds[row.get("calendar") or usual[row["type"]]] for row in read_csv(folder / "instruments.csv")
    }


def _kind(row):
    choices = tuple(tuple(map(WEEKDAYS.index, days.split())) for days in row["combinations"].split("|") if days)
    count, gap = int(row["readings"] or min(map(len, choices))), int(row["max_gap_days"] or 0)
    return Kind(row["name"], (), weeks=int(row["cycle_weeks"]), count=count, choices=choices, stated_gap=gap)
