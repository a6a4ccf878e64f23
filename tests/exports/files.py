"""Reading exports back."""

import csv
import io

from icalendar import Calendar
from openpyxl import load_workbook
from pypdf import PdfReader


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def workbook(content):
    return load_workbook(io.BytesIO(content))


def pdf_pages(content):
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]


def events(content):
    return Calendar.from_ical(content).events


def text_of(format, content):
    """All that a person would read in the file."""
    if format in ("pdf", "compact"):
        return "\n".join(pdf_pages(content))
    if format == "xlsx":
        return "\n".join(str(value) for sheet in workbook(content) for row in sheet.values for value in row if value)
    if format == "ics":
        return "\n".join(f"{event['summary']}\n{event['description']}" for event in events(content))
    return content.decode("utf-8-sig")
