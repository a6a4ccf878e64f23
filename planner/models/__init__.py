"""Every table of the application."""

from planner.models.access import ApiToken, FeedLink, Membership, Preference, Role, Subscription
from planner.models.alerts import AlertLevel
from planner.models.background import Background
from planner.models.calendars import Calendar
from planner.models.crew import Absence, Device, Reader
from planner.models.dated import DatedChange
from planner.models.fieldwork import Mark, Receipt, Removal
from planner.models.findings import FieldFinding, Photo
from planner.models.history import Change
from planner.models.instruments import Instrument, InstrumentType
from planner.models.jobs import Job, JobData, Search, Worker
from planner.models.plans import Plan, Publication, Round
from planner.models.site import Gallery, Junction, Site
from planner.models.uploads import PendingFile

__all__ = [
    "Absence",
    "AlertLevel",
    "ApiToken",
    "Background",
    "Calendar",
    "Change",
    "DatedChange",
    "Device",
    "FeedLink",
    "FieldFinding",
    "Gallery",
    "Instrument",
    "InstrumentType",
    "Job",
    "JobData",
    "Junction",
    "Mark",
    "Membership",
    "PendingFile",
    "Photo",
    "Plan",
    "Preference",
    "Publication",
    "Reader",
    "Receipt",
    "Removal",
    "Role",
    "Round",
    "Search",
    "Site",
    "Subscription",
    "Worker",
]
