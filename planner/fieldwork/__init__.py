"""What was really read: marks from the field, what is overdue, and the regulator's report."""

from planner.fieldwork.marks import MarkError, mark_readings, mark_rest, published_week, undo_marks
from planner.fieldwork.overdue import Attention, Overdue, attention, skipped_readings
from planner.fieldwork.report import Report, ReportRow, report

__all__ = [
    "Attention",
    "MarkError",
    "Overdue",
    "Report",
    "ReportRow",
    "attention",
    "mark_readings",
    "mark_rest",
    "published_week",
    "report",
    "skipped_readings",
    "undo_marks",
]
