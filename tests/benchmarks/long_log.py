"""Times the import of many years of readings, then the dashboard and a year's report, and gives the peak memory.

python -m tests.benchmarks.long_log SITE_FOLDER [--readings 800000] [--wide]
"""

import argparse
import re
import resource
import statistics
import tempfile
import time
from collections import defaultdict
from itertools import count, islice
from pathlib import Path
from random import Random

from tests.benchmarks.dashboard import SITE, timed
from tests.benchmarks.site_tables import calendars_by_tag, write_csv
from tests.fieldwork.referee import DAY
from tests.installation import TODAY, Installation
from tests.visitor import first_visitor

LOST = 0.03


def made_up_readings(kinds, monday):
    """(tag, date), back from this Monday, week by week. Each instrument keeps its days, but for a few that are lost."""
    random = Random(1)
    habits = {tag: random.choice(kind.choices or [[day] for day in range(5)]) for tag, kind in kinds.items()}
    for week in count(1):
        for number, (tag, kind) in enumerate(kinds.items()):
            days = habits[tag] if (week + number) % kind.weeks == 0 else ()
            yield from ((tag, monday - (7 * week - day) * DAY) for day in days if random.random() >= LOST)


def long_rows(readings):
    yield "tag", "date", "time", "reader", "value"
    for number, (tag, day) in enumerate(readings):
        yield tag, day, f"{8 + number % 7:02}:{number % 60:02}", f"Reader {1 + number % 6}", number / 1000


def wide_rows(readings, tags):
    days = defaultdict(dict)
    for number, (tag, day) in enumerate(readings):
        days[day][tag] = number / 1000
    return [["date", *tags], *([day, *map(values.get, tags)] for day, values in days.items())]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--readings", type=int, default=800_000)
    parser.add_argument("--wide", action="store_true")
    options, today = parser.parse_args(), TODAY
    kinds, monday = calendars_by_tag(options.folder), today - today.weekday() * DAY
    with tempfile.TemporaryDirectory() as home, Installation(Path(home)) as installation:

        def command(label, *arguments):
            started = time.perf_counter()
            installation.run(*arguments)
            seconds, peak = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10
            print(f"{label}: {seconds:.1f} s; no command so far passed {peak} MB", flush=True)

        readings = islice(made_up_readings(kinds, monday), options.readings)
        log = write_csv(
            Path(home) / "readings.csv", wide_rows(readings, kinds) if options.wide else long_rows(readings)
        )
        installation.run("import", "Site", options.folder.resolve())
        command(f"Import of {log.stat().st_size >> 20} MB", "import", "Site", log)
        command("The same file again", "import", "Site", log)
        command("Export of the log", "export", "Site", "--format", "readings", "--out", Path(home) / "log.csv")
        command("plan --seconds 10", "plan", "Site", "--start", monday + 7 * DAY, "--seconds", 10, "--publish")
        command("due", "due", "Site", "--out", Path(home) / "due.csv")
        first = today - 364 * DAY
        for format in ("csv", "xlsx", "pdf"):
            out = Path(home) / f"report.{format}"
            command(f"A year's report as {format}", "report", "Site", "--from", first, "--to", today, "--out", out)
        server, address = installation.serve()
        try:
            planner = first_visitor(server, address)
            server.says("is ready")
            for name, url in [
                ("Dashboard", f"{SITE}?week={monday + 14 * DAY}"),
                ("A year's report", f"{SITE}report/?first={first}&last={today}"),
                ("Log page", f"{SITE}log/"),
                ("Instrument page", f"{SITE}report/instruments/1/"),
            ]:
                times = [timed(planner, url)[0] for _ in range(5)]
                print(f"{name}: {times[0]:.2f} s at first, then a median of {statistics.median(times[1:]):.2f} s")
            peak = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{server.pid}/status").read_text())[1]
            print(f"The server's peak: {int(peak) >> 10} MB")
        finally:
            server.stop()


if __name__ == "__main__":
    main()
