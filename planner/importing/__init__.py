"""Site data in and out: files -> cells -> records -> a validated draft -> the database."""

from planner.importing.importer import import_files, import_paths
from planner.importing.options import ImportOptions
from planner.importing.report import Report
from planner.importing.sources import Source
from planner.importing.writing import site_workbook, template_workbook

__all__ = ["ImportOptions", "Report", "Source", "import_files", "import_paths", "site_workbook", "template_workbook"]
