"""Times the whole `damrounds import` command: into a new site, the same files again, and the site's workbook.

python -m tests.benchmarks.importing SITE_FOLDER
"""

import argparse
import tempfile
import time
from pathlib import Path

from tests.installation import Installation


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder.resolve()
    with tempfile.TemporaryDirectory() as temporary, Installation(Path(temporary)) as installation:

        def timed(label, *arguments):
            started = time.perf_counter()
            output = installation.run("import", *arguments)
            print(f"{label}: {time.perf_counter() - started:.2f} s")
            return output

        summary = timed("First import, which also makes the database", "First", folder)
        timed("Import into a new site", "Second", folder)
        timed("The same files again", "Second", folder)
        workbook = Path(temporary) / "site.xlsx"
        installation.run("export", "Second", "--format", "site", "--out", workbook)
        timed("The site's workbook into a new site", "Third", workbook)
    print(summary, end="")


if __name__ == "__main__":
    main()
