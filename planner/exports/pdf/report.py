"""The regulator's report: the share of duties met and a place to sign, then the breaches, then the instruments."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _
from reportlab.platypus import CondPageBreak, Flowable

from planner.exports import report_wording as wording
from planner.exports.pdf.document import Section, pdf_bytes
from planner.exports.pdf.grid import PADDING, SIZE, Grid
from planner.exports.pdf.listing import Listing
from planner.exports.pdf.text import BOLD, REGULAR, WIDTH, line
from planner.fieldwork import ComplianceReport, Share
from planner.fieldwork.logbook import walked_note
from planner.formats.dates import in_figures
from routing.words import figure

_ROW = 14


def report_pdf(report: ComplianceReport) -> bytes:
    return pdf_bytes(wording.title(report), wording.made(report), _story(report))


def _story(report: ComplianceReport) -> Iterator[Flowable]:
    yield Section(wording.dates(report))
    yield line(wording.title(report), 14, BOLD)
    yield line(_("Made on %s") % in_figures(report.made_on), after=8)
    yield line(wording.headline(report), 12, BOLD)
    if report.takes_plans_as_walked:
        yield line(walked_note(), 9.5, BOLD)
    yield line(wording.duties_note(), 8.5)
    yield _Signature()
    if report.by_type:
        yield from _shares(_("Type"), [(share.name, share) for share in report.by_type])
        yield from _shares(_("Month"), [(format_date(share.month, _("F Y")), share) for share in report.by_month])
    if report.breaches:
        yield from _heading(_("Breaches"))
        breaches = Listing(wording.breach_header(), [56, 92, 50, 50, 28, 127, 120], [4], 7.5)
        yield _filled(breaches, map(wording.breach_cells, report.breaches))
    yield from _heading(_("Instruments"))
    yield line(wording.report_note(), 8.5, after=4)
    widths = [54, 56, 66, 74, 43, 39, 30, 39, 29, 50, 43, 39]
    rows = Listing(wording.instrument_header(), widths, [4, 5, 6, 7, 8, 10, 11], 7)
    rows.add(wording.total_cells(report), bold=range(12))
    for row in report.rows:
        bold = [column for column, count in ((8, row.short), (10, row.breaches)) if count]
        rows.add(wording.instrument_cells(row), bold)
    yield rows
    if skips := wording.skips(report):
        yield from _heading(_("Skipped readings"))
        yield _filled(Listing(wording.skip_header(), [62, 110, 351], [], SIZE), skips)


def _heading(text: str) -> Iterator[Flowable]:
    yield CondPageBreak(120)
    yield line(text, 12, BOLD, before=16)


def _shares(heading: str, shares: Sequence[tuple[str, Share]]) -> Iterator[Flowable]:
    grid = Grid([heading, _("Duties met"), "", _("Duties"), _("Breaches")], [130, 240, 50, 50, 53], figures=[2, 3, 4])
    for name, share in shares:
        grid.add([name, "", wording.percent(share.percent), figure(share.duties), figure(share.breaches)], height=_ROW)
        grid.draw_in_last(1, _Bar(grid.widths[1] - 2 * PADDING, share.met / share.duties))
    yield line("", after=0)
    yield grid.table()


def _filled(listing: Listing, rows: Iterable[Sequence[object]]) -> Flowable:
    for row in rows:
        listing.add(row)
    return listing


class _Bar(Flowable):
    """Filled for the share that was met, and hollow for the rest, so that a photocopy still reads."""

    def __init__(self, width: float, share: float) -> None:
        super().__init__()
        self.width, self.height, self.share = width, 7, share

    def draw(self) -> None:
        self.canv.setLineWidth(0.4)
        self.canv.setFillColorRGB(0.06, 0.4, 0.57)
        self.canv.setStrokeColorRGB(0.06, 0.4, 0.57)
        self.canv.rect(0, 0, self.width * self.share, self.height, stroke=0, fill=1)
        self.canv.rect(0, 0, self.width, self.height)


class _Signature(Flowable):
    def __init__(self) -> None:
        super().__init__()
        self.width, self.height = WIDTH, 48

    def draw(self) -> None:
        self.canv.setLineWidth(0.5)
        self.canv.setFont(REGULAR, 7.5)
        for label, start, end in zip(wording.signature_fields(), (0, 0.42, 0.82), (0.39, 0.79, 1), strict=True):
            self.canv.line(start * WIDTH, 12, end * WIDTH, 12)
            self.canv.drawString(start * WIDTH, 3, label)
