"""Loses the reader of the first week's fullest round for that day, and re-plans from that day on.

python -m tests.benchmarks.replanning SITE_FOLDER [--seconds 60]
"""

import argparse
import csv
import json
import tempfile
import time
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

from tests.installation import Installation

MONDAY = date(2027, 1, 4)


def readings(installation, folder):
    """(date, reader, instrument) of every reading of the published plan, from its exports."""

    def export(format, week):
        installation.run("export", "Site", "--week", week, "--format", format, "--out", folder / "export")
        return (folder / "export").read_text(encoding="utf-8-sig")

    weeks = json.loads(export("problem", MONDAY))["days"] // 7
    sheets = (csv.DictReader(export("csv", MONDAY + timedelta(weeks=week)).splitlines()) for week in range(weeks))
    return {(row["date"], row["reader"], row["instrument"]) for sheet in sheets for row in sheet}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=60, help="the time for the first plan")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary, Installation(Path(temporary)) as installation:
        folder, plan = Path(temporary), ["plan", "Site", "--start", MONDAY, "--publish"]
        installation.run("import", "Site", options.folder.resolve())
        installation.run(*plan, "--seconds", options.seconds)
        before = readings(installation, folder)
        rounds = Counter(row[:2] for row in sorted(before) if row[0] < str(MONDAY + timedelta(weeks=1)))
        (day, reader), lost = rounds.most_common(1)[0]
        with (folder / "absences.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([["from", "reader"], [day, reader]])
        installation.run("import", "Site", folder / "absences.csv")
        started = time.perf_counter()
        installation.run(*plan, "--from", day)
        seconds = time.perf_counter() - started
        after = readings(installation, folder)
    assert len(after) == len(before), "readings were dropped or added"
    assert not any(row[:2] == (day, reader) for row in after), "the reader still has that round"
    others = {row for row in before if row[0] >= day and row[:2] != (day, reader)}
    print(f"{reader} is out on {day}, a round of {lost} readings.")
    print(f"Re-planned in {seconds:.1f} s (the whole command).")
    print(
        f"{len(others & after) / len(others):.2%} of the {len(others)} other readings from then on keep day and reader."
    )


if __name__ == "__main__":
    main()
