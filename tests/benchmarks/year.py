"""Plans a year through the commands, four weeks at a time, with holidays and lost readings, and referees it all.

python -m tests.benchmarks.year SITE_FOLDER [--seconds 10] [--lost 0.03] [--plans 13] [--seed 1]
"""

import argparse
import json
import sys
import tempfile
import time
from collections import Counter, defaultdict
from datetime import date
from itertools import pairwise
from pathlib import Path
from random import Random

from openpyxl import load_workbook

from tests.benchmarks.site_tables import calendars_by_tag, read_csv, write_csv
from tests.fieldwork.referee import DAY, ORIGIN
from tests.installation import Installation

HOLIDAYS = ["02-08", "02-09", "03-26", "04-21", "05-27", "09-07", "10-12", "11-02", "11-15", "12-24", "12-31"]


def cycles(kind, first, last):
    """(first, last) of each cycle that ends in these dates."""
    length = 7 * kind.weeks
    ends = (ORIGIN + (number - 1) * DAY for number in range(length, (last - ORIGIN).days + 2, length))
    return [(end - (length - 1) * DAY, end) for end in ends if end >= first]


def breaches(kind, days, first, last):
    """(kind, from, to, due) of each duty that these sorted days break, and that falls due in these dates."""
    short = (span for span in cycles(kind, first, last) if sum(span[0] <= day <= span[1] for day in days) < kind.count)
    gaps = ((a, b, a + kind.gap * DAY) for a, b in pairwise([ORIGIN, *days, last + DAY]))
    late = [("gap", a, b, due) for a, b, due in gaps if b > due and first <= due <= last]
    return [*(("period", start, end, end) for start, end in short), *late]


def due_by(kind, days):
    last = days[-1] if days else ORIGIN - DAY
    for start, end in cycles(kind, last + DAY, last + 14 * kind.weeks * DAY):
        if (needed := kind.count - sum(start <= day <= end for day in days)) > 0:
            return min(max(end - (needed - 1) * DAY, last + DAY), max(last, ORIGIN) + kind.gap * DAY)
    raise AssertionError("The next cycle needs a reading.")


class Year:
    def __init__(self, installation, folder, options):
        self.installation, self.folder, self.options = installation, folder, options
        self.kinds, self.random = calendars_by_tag(options.folder), Random(options.seed)
        self.read, self.lost, self.listed = defaultdict(list), defaultdict(list), defaultdict(set)
        self.coming, self.counts, self.slowest = [], Counter(), 0

    def run(self, today, *arguments):
        self.installation.environment["TODAY"] = str(today)
        return self.installation.run(*arguments)

    def plan(self, monday):
        started, out = time.perf_counter(), self.folder / "export"
        self.run(
            monday, "plan", "Site", "--start", monday, "--weeks", 4, "--seconds", self.options.seconds, "--publish"
        )
        self.slowest = max(self.slowest, time.perf_counter() - started)
        for week in range(4):
            self.run(monday, "export", "Site", "--week", monday + 7 * week * DAY, "--format", "csv", "--out", out)
            self.coming += [(date.fromisoformat(row["date"]), row["instrument"]) for row in read_csv(out)]
        self.run(monday, "export", "Site", "--week", monday, "--format", "plan", "--out", out)
        plan = json.loads(out.read_text())
        for breach in plan["breaches"]:
            self.listed[breach["instrument"]].add((breach["kind"], date.fromisoformat(breach["due"])))
        print(f"{monday}: {len(self.coming):,} readings planned, {plan['distance']:,.0f} m", flush=True)

    def work_until(self, today):
        rows = [("date", "tag")]
        for day, tag in sorted(reading for reading in self.coming if reading[0] < today):
            is_lost = self.random.random() < self.options.lost
            (self.lost if is_lost else self.read)[tag].append(day)
            rows += [] if is_lost else [(day, tag)]
        self.coming = [reading for reading in self.coming if reading[0] >= today]
        if rows[1:]:
            self.run(today, "import", "Site", write_csv(self.folder / "readings.csv", rows))

    def check_alarms(self, today, plan_ends):
        self.run(today, "due", "Site", "--out", self.folder / "due.csv")
        planned = defaultdict(list)
        for day, tag in sorted(self.coming):
            planned[tag].append(day)
        rows = {row["instrument"]: row for row in read_csv(self.folder / "due.csv")}
        for tag, kind in self.kinds.items():
            due, ahead = due_by(kind, self.read[tag]), breaches(kind, self.read[tag] + planned[tag], today, plan_ends)
            is_at_risk = any((breach[0], breach[3]) not in self.listed[tag] for breach in ahead)
            right, said = "overdue" if due < today else "at risk" if is_at_risk else "ok", rows[tag]["state"]
            self.counts["states checked"] += 1
            self.counts["alarms"] += right != "ok"
            self.counts["false alarms"] += said not in (right, "ok")
            self.counts["missing alarms"] += right not in (said, "ok")
            self.counts["wrong due dates"] += rows[tag]["due_by"] != str(due)

    def check_report(self, today):
        out, last = self.folder / "report.xlsx", today - DAY
        self.run(today, "report", "Site", "--from", ORIGIN, "--to", today, "--format", "xlsx", "--out", out)
        book = load_workbook(out, read_only=True)
        rows = list(book["Breaches"].values)[1:] if "Breaches" in book else []
        reported, right = Counter((row[0], row[2].date(), row[3].date()) for row in rows), Counter()
        for tag, kind in self.kinds.items():
            for name, first, end, due in breaches(kind, self.read[tag], ORIGIN, last):
                right[tag, first, end] += 1
                is_lost = any(first <= day <= end for day in self.lost[tag])
                cause = (
                    "a lost reading" if is_lost else "a plan's list" if (name, due) in self.listed[tag] else "nothing"
                )
                self.counts[f"breaches explained by {cause}"] += 1
        self.counts["breaches on which the report differs"] += ((reported - right) + (right - reported)).total()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--lost", type=float, default=0.03)
    parser.add_argument("--plans", type=int, default=13)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, Installation(Path(home)) as installation:
        year = Year(installation, Path(home), options)
        holidays = write_csv(Path(home) / "absences.csv", [["from"], *([f"2027-{day}"] for day in HOLIDAYS)])
        year.run(ORIGIN, "import", "Site", options.folder.resolve(), holidays)
        for monday in (ORIGIN + 28 * number * DAY for number in range(options.plans)):
            year.plan(monday)
            for today in (monday + (7 * week + year.random.randrange(1, 7)) * DAY for week in range(4)):
                year.work_until(today)
                year.check_alarms(today, monday + 27 * DAY)
            year.work_until(monday + 28 * DAY)
        year.check_report(monday + 28 * DAY)
    read, lost = (sum(map(len, days.values())) for days in (year.read, year.lost))
    print(f"{read:,} readings made and {lost:,} lost. The slowest `plan` took {year.slowest:.0f} s.")
    faults = ["false alarms", "missing alarms", "wrong due dates", "breaches explained by nothing"]
    faults.append("breaches on which the report differs")
    for name in dict.fromkeys([*year.counts, *faults]):
        print(f"{name}: {year.counts[name]:,}")
    sys.exit(any(year.counts[name] for name in faults))


if __name__ == "__main__":
    main()
