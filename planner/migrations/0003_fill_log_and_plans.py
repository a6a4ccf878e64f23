"""Works out the new fields of the rows that release 1.0.0 stored."""

from collections import defaultdict
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations
from django.utils import timezone


def fill_instruments(apps: Any, schema_editor: Any) -> None:
    """An instrument was added when the history says so, else by the site's first plan or change."""
    instruments = apps.get_model("planner", "Instrument").objects
    for site in apps.get_model("planner", "Site").objects.all():
        additions = site.changes.filter(table="instrument", action="added").order_by("pk")
        added = dict(additions.values_list("record_id", "made_at"))
        signs = site.plans.values_list("created_at").order_by("pk"), site.changes.values_list("made_at").order_by("pk")
        began = min([timezone.now(), *(moment for rows in signs for (moment,) in rows[:1])])
        typed = defaultdict(set)
        for pk, before in site.marks.exclude(read_before=None).order_by().values_list("instrument", "read_before").distinct():
            typed[pk].add(before)
        for pk, last_read in site.instruments.values_list("pk", "last_read"):
            if last_read and not site.marks.filter(instrument=pk, date=last_read, state="done").exists():
                typed[pk].add(last_read)
            instruments.filter(pk=pk).update(
                added=added.get(pk, began).astimezone(ZoneInfo(site.time_zone)).date(),
                typed_reads=sorted(str(day) for day in typed[pk] if last_read and day <= last_read),
            )


def fill_plans(apps: Any, schema_editor: Any) -> None:
    plans, rounds = (apps.get_model("planner", name).objects for name in ("Plan", "Round"))
    for pk in list(plans.values_list("pk", flat=True)):
        start, snapshot, solution = plans.values_list("start", "snapshot_data", "solution_data").get(pk=pk)
        plans.filter(pk=pk).update(origin=snapshot["origin"])
        for route in solution.get("routes", ()):
            tasks = [snapshot["tasks"][name] for step in route.get("steps", ()) for name in step.get("tasks", ())]
            when = date.fromordinal(start.toordinal() + route["day"] - 1)
            rounds.filter(plan=pk, date=when, reader_name=route["reader"]).update(
                instruments=[one["pk"] for task in tasks for one in task["instruments"]]
            )


class Migration(migrations.Migration):
    dependencies = [("planner", "0002_log_and_dated_changes")]

    operations = [
        migrations.RunPython(fill_instruments, migrations.RunPython.noop, elidable=True),
        migrations.RunPython(fill_plans, migrations.RunPython.noop, elidable=True),
    ]
