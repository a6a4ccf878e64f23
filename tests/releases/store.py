"""Store a database and a backup of this release, for the tests of later ones: python -m tests.releases.store"""

import gzip
import sqlite3
import tempfile
import tomllib
from contextlib import closing
from pathlib import Path

from tests.installation import ROOT, Installation


def main():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    target = Path(__file__).with_name(f"{version}.sqlite3.gz")
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder)) as new:
        new.run("migrate")
        new.run("shell", "-c", "from tests.releases.contents import fill; fill()")
        with closing(sqlite3.connect(new.home / "damrounds.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(new.home / "copy")])
        target.write_bytes(gzip.compress((new.home / "copy").read_bytes(), mtime=0))
        new.run("backup", target.with_name(f"{version}.backup.gz"))
    print(f"Wrote {target.relative_to(ROOT)}, {target.stat().st_size // 1024} kB.")


if __name__ == "__main__":
    main()
