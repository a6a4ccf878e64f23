"""Printed documents."""

from planner.exports.pdf.document import PDF_TYPE
from planner.exports.pdf.week import render, render_compact

__all__ = ["PDF_TYPE", "render", "render_compact"]
