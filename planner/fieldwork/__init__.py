"""What was really read: the log, what is due, and the regulator's report. `planner.calendars` does the judging."""

from planner.fieldwork.due import Due, due_list
from planner.fieldwork.log import MarkError, delete_entry, save_entry
from planner.fieldwork.marks import mark_readings, mark_rest, published_week, undo_marks
from planner.fieldwork.overdue import Attention, Overdue, attention, skipped_readings
from planner.fieldwork.report import Breach, ComplianceReport, ReportRow, Share, report

Report = ComplianceReport  # its released name

__all__ = [
    "Attention",
    "Breach",
    "ComplianceReport",
    "Due",
    "MarkError",
    "Overdue",
    "Report",
    "ReportRow",
    "Share",
    "attention",
    "delete_entry",
    "due_list",
    "mark_readings",
    "mark_rest",
    "published_week",
    "report",
    "save_entry",
    "skipped_readings",
    "undo_marks",
]
