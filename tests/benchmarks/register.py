"""Times the whole `damrounds import` command on made-up one-sheet registers of growing size.

python -m tests.benchmarks.register
"""

import os
import random
import tempfile
import time
from pathlib import Path

from tests.installation import Installation

KINDS = "Piezometer,weekly", "Weir,twice a week", "Drain,monthly", "Joint meter,quarterly"


def register(rows, with_coordinates):
    chance = random.Random(1)
    yield "Tag,Type,Frequency," + ("Easting,Northing" if with_coordinates else "Location,Station")
    for n in range(rows):
        coordinates = f"{chance.uniform(0, rows):.2f},{chance.uniform(0, 200):.2f}"
        yield f"I-{n},{KINDS[n % 4]}," + (coordinates if with_coordinates else f"Gallery {n // 25},0+{n % 25 * 8:03}")


def main():
    for flags in [], ["--straight-lines"]:
        for rows in 6_250, 12_500, 25_000:
            with tempfile.TemporaryDirectory() as folder, Installation(Path(folder)) as installation:
                Path(folder, "register.csv").write_text("\n".join(register(rows, bool(flags))))
                installation.run("sweep", "--once")
                started, process = time.perf_counter(), installation.start("import", "Dam", "register.csv", *flags)
                _pid, status, usage = os.wait4(process.pid, 0)
                assert status == 0, process.output
                print(f"{rows} rows {flags}: {time.perf_counter() - started:.1f} s, {usage.ru_maxrss >> 10} MB")


if __name__ == "__main__":
    main()
