"""Made-up files, and short ways to import them."""

import csv
import io
import json

import ezdxf
from openpyxl import Workbook

from planner.formats.spreadsheet import workbook_bytes
from planner.history import values_of
from planner.importing import ImportOptions, Source, import_files
from planner.importing.stock import load_records

TABLES = {
    "junctions.csv": "name,x,y,elevation,office\nEscritório,0,0,100,yes\nA,100,0,100,\nB,100,40.5,70,\nC,0,40.5,70,\n",
    "galleries.csv": "name,from,to,length_m,kind,one_way\n"
    "Crest,Escritório,A,,,\nStairs,A,B,62.5,stairs,\n"
    "Drenagem São João,B,C,1250.5,gallery,yes\nLift,C,Escritório,,lift,\n",
    "devices.csv": "name,count,weight_kg\ndip meter,2,3.5\ncoordinometer,1,5\n",
    "calendars.csv": "name,cycle_weeks,combinations,readings,min_gap_days,max_gap_days,at_least\n"
    "twice,1,Mon Thu | Tue Fri,,,,\nspaced,1,,2,2,5,\nmost days,1,,,,,Mon-Fri: 2\nquarterly,,,,,91,\n",
    "instrument_types.csv": "name,device,reading_seconds,calendar,sample_kg\n"
    "piezometer,dip meter,150,twice,\nweir,,90,spaced,0.5\n",
    "instruments.csv": "tag,type,gallery,junction,chainage_m,calendar,last_read,priority,status\n"
    "PZ-1,piezometer,Crest,,12.5,,2026-11-23,5,\nPZ-2,piezometer,Drenagem São João,,1100.25,quarterly,2026-11-02,,\n"
    "WE-1,weir,,C,,,,,faulty\n",
    "readers.csv": "name,speed_m_s,shift_hours,carry_kg,work_days,devices,sample_capacity_kg\n"
    "Reader 1,,,7,,,\nReader 2,1.2,6.5,,Mon Wed Sat,dip meter,4\n",
    "absences.csv": "from,to,reader,device,gallery\n2027-01-25,2027-01-29,Reader 1,,\n2027-02-09,,,,\n",
}


def sources(files):
    return [Source(name, data.encode() if isinstance(data, str) else data) for name, data in files.items()]


def load(site, files, *, user=None, dry_run=False, **options):
    return import_files(site, sources(files), ImportOptions(**options), user=user, dry_run=dry_run)


def errors(report):
    assert not report.saved
    return [str(error) for error in report.errors]


def notices(report):
    return "\n".join(map(str, report.notices))


def contents(site):
    """Every field of every record, without ids and without when it was added."""
    site.refresh_from_db()
    tables = {
        name: sorted((values_of(record) | {"added": ""} for record in records), key=str)
        for name, records in load_records(site).items()
    }
    return tables | {"site": {key: value for key, value in values_of(site).items() if key not in ("name", "uid")}}


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def csv_of(rows, separator=",", **dialect):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, **dialect).writerows(rows)
    return stream.getvalue()


def workbook(sheets, edit=None):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    return workbook_bytes(book)


def feature(coordinates, geometry="LineString", **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": geometry, "coordinates": coordinates}}


def geojson(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def dxf(draw, units=6, binary=False):
    document = ezdxf.new(units=units)
    draw(document.modelspace())
    stream = io.BytesIO() if binary else io.StringIO()
    document.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue()


def long_dam(size):
    """Tables with `size` junctions, galleries, instruments, readers and absences."""
    numbers = range(1, size + 1)
    return TABLES | {
        "junctions.csv": "name,x,y,office\nJ0,0,0,yes\n" + "".join(f"J{n},{10 * n},0,\n" for n in numbers),
        "galleries.csv": "name,from,to\n" + "".join(f"G{n},J{n - 1},J{n}\n" for n in numbers),
        "instruments.csv": "tag,type,gallery,priority\n" + "".join(f"P{n},piezometer,G{n},3\n" for n in numbers),
        "readers.csv": "name,devices\n" + "".join(f"Reader {n},dip meter\n" for n in numbers),
        "absences.csv": "from,reader\n" + "".join(f"2027-01-04,Reader {n}\n" for n in numbers),
    }
