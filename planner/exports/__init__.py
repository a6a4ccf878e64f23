"""A plan as files to hand out. Each format has a module, and all are fed by one `Schedule`."""

from planner.exports.formats import FORMATS, WEEK_FORMATS, Export, ExportError, calendar_feed, export, export_site

__all__ = ["FORMATS", "WEEK_FORMATS", "Export", "ExportError", "calendar_feed", "export", "export_site"]
