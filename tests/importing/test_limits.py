"""Past a limit, and for any damage at all, there is a clear refusal in bounded memory."""

import io
import re
import tracemalloc
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planner.importing import ImportOptions, Report, limits
from planner.importing.reading import read_sources
from tests.importing.helpers import TABLES, csv_of, dxf, errors, feature, geojson, load, rows_of, sources, workbook

BOOK = workbook({"devices": [["name", "count"], ["gauge", 2]]})
SHEET = "xl/worksheets/sheet1.xml"
with_database = settings(max_examples=40, suppress_health_check=list(HealthCheck))


def repacked(old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOOK)) as book, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as package:
        assert old in book.read(SHEET)
        for name in book.namelist():
            package.writestr(name, book.read(name).replace(old, new) if name == SHEET else book.read(name))
    return stream.getvalue()


def read(name, content):
    report = Report()
    return read_sources(sources({name: content}), ImportOptions(), report), report


@pytest.mark.parametrize(
    ("name", "make", "message"),
    [
        ("devices.csv", lambda: b"x" * (limits.FILE_BYTES + 1), "larger than 20 MB"),
        ("devices.csv", lambda: "name" + ",x" * 300, "at most 200 columns"),
        ("devices.csv", lambda: "name\n" + "," * 1_000_000, "too long for a table"),
        ("devices.csv", lambda: "name\n" + "x" * 40_000, "at most 32,767 characters"),
        ("d.xlsx", lambda: repacked(b"gauge", b" " * 30_000_000), "unpacks to 28 MB"),
        ("d.xlsx", lambda: repacked(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "damaged"),
        ("d.xlsx", lambda: repacked(b"</row></sheetData>", b"<c/>" * 500_000 + b"</row></sheetData>"), "damaged"),
        ("g.dxf", lambda: dxf(lambda space: space.add_line((0, 0), (12.75, 1))).replace("12.75", "12,75"), "damaged"),
        ("d.xlsx", lambda: BOOK[:900], "damaged"),
        ("g.geojson", lambda: "[" * 100_000, "nested too deeply"),
        ("g.geojson", lambda: "[" * 2_000_000, "at most 50,000 lines"),
        ("g.dxf", lambda: dxf(lambda space: space.add_line((0, 0), (1, 1)))[:-900], "damaged"),
        ("g.dwg", lambda: "AC1032", "drawings as DXF"),
    ],
)
def test_refusals_take_little_memory(name, make, message):
    content = make()
    tracemalloc.start()
    _content, report = read(name, content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert message in report.errors[0].text
    assert peak < 20 << 20


@pytest.mark.parametrize("limit", ["ROWS", "CELLS"])
def test_too_many_rows_or_cells(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 50)
    rows = [["name", "count"], *([f"d{n}", 1] for n in range(50))]
    assert read("devices.csv", csv_of(rows))[1].ok == (limit == "ROWS")
    for name, content in [
        ("devices.csv", csv_of([*rows, ["e", 1]])),
        ("d.xlsx", workbook({"devices": [*rows, ["e", 1]]})),
    ]:
        assert re.search("at most 50|too many cells", read(name, content)[1].errors[0].text)


def test_a_wrong_stated_size_does_not_cut_a_sheet_short():
    content, _report = read("d.xlsx", repacked(b'ref="A1:B2"', b'ref="A1:A1"'))
    assert content.records["devices"][0].values == {"name": "gauge", "count": 2}


def test_errors_are_listed_up_to_a_limit(site):
    report = load(site, {"devices.csv": "name,count\n" + "".join(f"d{n},x\n" for n in range(3000))})
    assert (len(report.errors), report.full) == (limits.ERRORS, True)


def test_lines_heaped_on_one_another_are_refused(empty, monkeypatch):
    monkeypatch.setattr(limits, "NEIGHBOURS", 1000)
    heap = geojson(*(feature([[0, n / 1000], [10, n / 1000]]) for n in range(100)))
    assert "on top of one another" in errors(load(empty, {"g.geojson": heap}))[0]


@pytest.mark.parametrize("value", ["NaN", "inf", "-1", "1e300", "999999999"])
def test_no_number_column_takes_a_senseless_value(site, value):
    columns = {
        "galleries.csv": ["length_m"],
        "devices.csv": ["count", "weight_kg"],
        "calendars.csv": ["cycle_weeks", "readings", "min_gap_days", "max_gap_days"],
        "instrument_types.csv": ["reading_seconds", "sample_kg"],
        "instruments.csv": ["chainage_m", "priority"],
        "readers.csv": ["speed_m_s", "shift_hours", "carry_kg", "sample_capacity_kg"],
    }
    for name, column in [(table, each) for table in columns for each in columns[table]]:
        rows = rows_of(TABLES[name])
        rows[1][rows[0].index(column)] = value
        [error] = load(site, {name: csv_of(rows)}).errors
        assert (error.place.row, column in error.place.column) == (2, True)


@with_database
@given(st.sampled_from(sorted(TABLES)), st.integers(0, 99), st.text(max_size=12) | st.floats().map(str))
def test_any_cell_is_imported_or_refused(site, name, position, text):
    rows = rows_of(TABLES[name])
    rows[position % len(rows)][position // len(rows) % len(rows[0])] = text
    report = load(site, {name: csv_of(rows)})
    assert report.saved != bool(report.errors)


@with_database
@given(st.sampled_from(["d.xlsx", "junctions.csv", "g.dxf"]), st.integers(0, 10**6), st.binary(min_size=1, max_size=8))
def test_any_damage_is_imported_or_refused(empty, name, position, damage):
    whole = WHOLE[name]
    position %= len(whole)
    report = load(empty, {name: whole[:position] + damage + whole[position + len(damage) :]}, dry_run=True)
    assert report.errors or report.tables


WHOLE = {
    "d.xlsx": BOOK,
    "junctions.csv": TABLES["junctions.csv"].encode(),
    "g.dxf": dxf(lambda space: space.add_lwpolyline([(0, 0), (9, 0), (9, 9)])).encode(),
}
ANYTHING = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(max_size=3), lambda inner: st.lists(inner, max_size=3)
)
POINTS = st.lists(st.lists(st.floats() | st.integers(-3, 3), min_size=2, max_size=3), min_size=2, max_size=4)
PROPERTIES = st.dictionaries(
    st.sampled_from(["name", "level", "levels", "elevation", "tag", "type", "office"]), ANYTHING, max_size=2
)


@with_database
@given(
    st.lists(
        st.tuples(POINTS | ANYTHING, st.sampled_from(["LineString", "MultiLineString", "Point"]), PROPERTIES),
        max_size=3,
    )
)
def test_any_geojson_is_imported_or_refused(empty, shapes):
    text = geojson(*(feature(points, kind, **properties) for points, kind, properties in shapes))
    report = load(empty, {"g.geojson": text}, dry_run=True)
    assert report.errors or report.tables
