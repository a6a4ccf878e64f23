"""Every address of the application, filled in with the records of one site."""

import re
from datetime import timedelta
from itertools import product
from urllib.parse import urlencode

from axes.models import AccessAttempt
from django.urls import URLResolver, get_resolver

from planner.accounts.tokens import issue_feed_link, issue_token
from planner.exports import FORMATS
from planner.fieldwork.findings import note_finding
from planner.jobs import queue_job
from planner.models import Absence, AlertLevel, Background, DatedChange, FieldFinding, Mark
from planner.models.access import ApiToken, FeedLink
from planner.models.site import SiteRecord
from planner.planning import PlanRequest
from tests.access.addresses import RULES
from tests.factories import MONDAY, make_plan

_PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>|\(\?P<(\w+)>[^)]*\)")


def routes(patterns, prefix="", namespace=""):
    for entry in patterns:
        route = prefix + str(entry.pattern).strip("^$")
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, route, f"{entry.namespace}:" if entry.namespace else namespace)
        else:
            # The admin gives no name to the address that leads from a record's id to its page.
            yield namespace + (entry.name or "_".join([*route.split("/")[1:3], "redirect"])), route


class World:
    """A site with one of everything that an address can name."""

    def __init__(self, site, team):
        self.site = site
        first = site.readers.first()  # may not use the coordinometer, so PD-1 is on the other's round only
        first.devices.add(site.devices.get(name="dip meter"))
        site.readers.filter(pk=first.pk).update(all_devices=False)
        self.draft, self.plan = make_plan(site), make_plan(site, published=True)
        job = queue_job(site, PlanRequest(start=MONDAY), team["planner"])
        later = MONDAY + timedelta(weeks=9)
        Absence.objects.create(site=site, start=later, reader=site.readers.last())
        AlertLevel.objects.create(
            site=site, name="Earthquake alert", start=later, end=later, calendar=site.calendars.first()
        )
        issue_token(team["planner"], "script")
        key = issue_feed_link(team["reader"], site, site.readers.first())
        issue_feed_link(team["planner"], site, None)
        tables = {
            model._meta.model_name: model.objects.filter(site=site).first() for model in SiteRecord.__subclasses__()
        }
        read = site.today() - timedelta(days=1)
        entry = Mark.objects.create(site=site, instrument=tables["instrument"], date=read, state="done")
        change = DatedChange.objects.create(site=site, table="calendar", record_id=0, field="rule", since=read)
        finding = note_finding(FieldFinding(site=site, date=read, instrument=site.instruments.get(tag="PD-1")), b"JPEG")
        Background.objects.create(site=site, picture=b"JPEG", size=[4, 3])
        attempt = AccessAttempt.objects.create(username="guesser", failures_since_start=1)
        self.records = tables | {
            "site": site,
            "job": job,
            "mark": entry,
            "fieldfinding": finding,
            "datedchange": change,
            "plan": self.plan,
            "user": team["reader"],
            "accessattempt": attempt,
        }
        self.values = {
            "site_id": [site.pk],
            "plan_id": [self.plan.pk],
            "job_id": [job.pk],
            "finding_id": [finding.pk],
            "entry_id": [entry.pk],
            "instrument_id": [entry.instrument_id],
            "alert_id": [tables["alertlevel"].pk],
            "membership_id": [team["viewer"].memberships.get().pk],
            "token_id": [ApiToken.objects.get().pk],
            "link_id": [FeedLink.objects.get(reader=None).pk],
            "key": [key],
            "table": ["instrument"],
            "record_id": [tables["instrument"].pk],
            "app_label": ["planner"],
            "rest": ["nothing/"],
        }

    def urls(self, name, route, **changed):
        """The address with real ids, once for each format, and with what it needs in its query string."""
        values = self.values | changed
        values["format"] = values["kind"] = ["csv", "xlsx", "pdf"] if name.endswith("report-download") else FORMATS
        if table := next((word for word in re.split("[-_]", name) if word in self.records), None):
            values["pk"] = values["id"] = values["object_id"] = [self.records[table].pk]
        query = {
            "admin:autocomplete": {"app_label": "planner", "model_name": "instrument", "field_name": "gallery"},
            "api-report": {"from": MONDAY, "to": MONDAY},
            "api-report-download": {"from": MONDAY, "to": MONDAY},
            "api-plan-compare": {"to": self.draft.pk},
        }.get(name, {"site": self.site.pk} if re.fullmatch("admin:planner_(?!site).*_(changelist|add)", name) else {})
        names = [plain or regex for plain, regex in _PARAMETER.findall(route)]
        for chosen in product(*(values[parameter] for parameter in names)):
            yield f"/{_PARAMETER.sub('{}', route).format(*chosen)}?{urlencode(query)}"


def pages(world):
    """The name and the address of all that a GET may answer with HTML."""
    for name, route in routes(get_resolver().url_patterns):
        if RULES[name].read and not re.search("^api|export|download|^feed|redirect|jsi18n", name):
            yield name, next(world.urls(name, route))
