"""Every table of the application."""

from importlib import import_module
from pkgutil import iter_modules

from planner.models.calendars import AlertLevel, Calendar, Instrument, InstrumentType
from planner.models.crew import Absence, Device, Reader
from planner.models.plans import Plan, Publication, Round
from planner.models.site import Gallery, Junction, Site

__all__ = [
    "Absence",
    "AlertLevel",
    "Calendar",
    "Device",
    "Gallery",
    "Instrument",
    "InstrumentType",
    "Junction",
    "Plan",
    "Publication",
    "Reader",
    "Round",
    "Site",
]

# Picks up the model files that are not listed above yet.
for _found in iter_modules(__path__):
    for _name, _value in vars(import_module(f"{__name__}.{_found.name}")).items():
        if isinstance(_value, type) and _value.__module__.startswith(__name__):
            globals().setdefault(_name, _value)
