import io
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import call_command
from django.urls import reverse

from planner.models import Site
from planner.schedule import week_schedule
from tests.exports.files import csv_rows, text_of
from tests.factories import MONDAY
from tests.replanning.conftest import planner, set_today, short_searches

__all__ = ["planner", "set_today", "short_searches"]

REFEREE = Path(__file__).resolve().parents[3] / "shared" / "check_plan.py"
# Office --Access, 100 m-- Portal --Adit, 800 m-- Face
TABLES = {
    "junctions": "name,x,y,office\nOffice,0,0,yes\nPortal,100,0,\nFace,100,800,",
    "galleries": "name,from,to\nAccess,Office,Portal\nAdit,Portal,Face",
    "instrument_types": "name,reading_seconds,calendar\npiezometer,600,weekly",
    "readers": "name,speed_m_s,shift_hours\nReader 1,1,7",
}


class Dam:
    """A made-up site, used through the commands."""

    def __init__(self, folder, site):
        self.folder, self.site = folder, site

    def run(self, command, *arguments):
        out = io.StringIO()
        call_command(command, self.site.name, *map(str, arguments), stdout=out, stderr=out)
        self.site.refresh_from_db()
        return out.getvalue()

    def load(self, **tables):
        for name, text in tables.items():
            (self.folder / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
        return self.run("import", *(self.folder / f"{name}.csv" for name in tables))

    def set(self, **settings):
        self.load(settings="\n".join(["setting,value", *(f"{name},{value}" for name, value in settings.items())]))

    def plan(self, *flags, start=MONDAY):
        """Gives what was printed. The exported files must pass the outside referee, where there is one."""
        printed = self.run("plan", "--start", start, *flags)
        if REFEREE.exists() and not self.newest.what_if:
            files = [self.folder / "problem.json", self.folder / "plan.json"]
            self.newest.problem.write(files[0])
            self.newest.solution.write(files[1])
            referee = subprocess.run([sys.executable, "-S", REFEREE, *files], capture_output=True, text=True)
            assert referee.returncode == 0, referee.stdout
        return printed

    @property
    def newest(self):
        return self.site.plans.first()

    def rounds(self):
        return week_schedule(self.newest, MONDAY).rounds

    def export(self, format):
        self.run("export", "--week", MONDAY, "--format", format, "--out", self.folder / "export")
        return (self.folder / "export").read_bytes()

    def text(self, format):
        return text_of(format, self.export(format))

    def rows(self):
        return csv_rows(self.export("csv"))

    def url(self, name, *more):
        return reverse(name, args=[self.site.pk, *more])

    def pages(self, client):
        """The board, the first round's panel, and its reader's page."""
        first = self.rounds()[0]
        query = {"date": first.date, "reader": first.reader, "week": MONDAY}
        return [client.get(self.url(name), query).text for name in ("week", "week-round", "my-round")]


@pytest.fixture
def site(db, set_today):
    set_today(-2)
    return Site.objects.create(name="Made-up dam")


@pytest.fixture
def dam(site, tmp_path):
    dam = Dam(tmp_path, site)
    dam.load(**TABLES)
    return dam


def instruments(*rows):
    """Rows of tag, gallery and chainage, and perhaps a calendar and a named round."""
    lines = (",".join(map(str, (*row, "", "")[:5])) + ",piezometer" for row in rows)
    return "\n".join(["tag,gallery,chainage_m,calendar,round,type", *lines])
