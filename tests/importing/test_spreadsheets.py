"""A file as people really save it gives the same site as a clean one, or a message that names the cell."""

import csv
import datetime as dt
import re
import unicodedata

import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from planner.models import Site
from tests.importing.helpers import TABLES, contents, csv_of, errors, load, notices, rows_of, workbook


def decimal_commas(text):
    grouped = re.sub(r"\b(\d)(\d{3})\.", r"\1~\2.", text)
    return [[cell.replace(".", ",").replace("~", ".") for cell in row] for row in rows_of(grouped)]


def with_header(change):
    return lambda text: csv_of([[change(cell) for cell in rows_of(text)[0]], *rows_of(text)[1:]])


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "cp1252": lambda text: text.encode("cp1252"),
    "UTF-16 with tabs": lambda text: csv_of(rows_of(text), "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "separate accents": lambda text: unicodedata.normalize("NFD", text),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "semicolons and decimal commas": lambda text: csv_of(decimal_commas(text), ";"),
    "quoted decimal commas": lambda text: csv_of(decimal_commas(text)),
    "a sep line": lambda text: "sep=;\n" + csv_of(rows_of(text), ";"),
    "all quoted, with trailing spaces": lambda t: csv_of(rows_of(t), quoting=csv.QUOTE_ALL, lineterminator="  \n"),
    "stray spaces": lambda text: csv_of([[f" {cell}\xa0" for cell in row] for row in rows_of(text)]),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n,,\n \n"),
    "a title": lambda text: "Made-up dam, name and type list\nName,Rev. 3\n\n" + text,
    "an empty first column": lambda text: csv_of([["", *row] for row in rows_of(text)]),
    "a trailing separator": lambda text: text.replace("\n", ",\n"),
    "reversed columns": lambda text: csv_of([row[::-1] for row in rows_of(text)]),
    "headings as words": with_header(lambda cell: cell.replace("_", " ").upper()),
    "a row of no units": lambda text: text.replace("\n", "\n,-\n", 1),
    "a repeated header": lambda text: text + text.splitlines()[0],
    "day-first dates": lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3/\2/\1", text),
    "month-first dates": lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\2/\3/\1", text),
}


@pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
def test_the_same_site_however_it_is_saved(site, save):
    other = Site(name="Other")
    report = load(other, {name: save(text) for name, text in TABLES.items()})
    assert report.errors == []
    assert contents(other) == contents(site)


def test_the_same_site_from_one_workbook(site):
    sheets = {name[:-4].replace("_", " ").title(): [["A title"], [], *rows_of(text)] for name, text in TABLES.items()}
    other = Site(name="Other")
    report = load(other, {"dam.XLSX": workbook({"Cover": [["Made by the dam's owner"]], **sheets})})
    assert contents(other) == contents(site)
    assert "dam.XLSX: Cover: Left out" in notices(report)


def test_portuguese_names_headings_and_words(site):
    files = {
        "Galerias.csv": "Nome;De;Para;Extensão (m);Tipo;Sentido único\nNova;a;c;12,5;Escada;Sim\n",
        "Calendários.csv": "Nome;Ciclo (semanas);Combinações\nduas;1;Seg Qua | terça-feira, quinta-feira\n",
        "Instrumentos.csv": "Código;Tipo;Galeria;Situação;Última leitura;Observações\n"
        "N-1;PIEZOMETER;nova;Inativo;3 de março de 2026;seco\n",
        "Leituristas.csv": "Nome;Jornada;Dias de trabalho;Equipamentos\nReader 3;7:30;Seg a Sáb;todos\n",
    }
    assert load(site, files).errors == []
    gallery, instrument = site.galleries.get(name="Nova"), site.instruments.get(tag="N-1")
    assert (gallery.start.name, gallery.length_m, gallery.kind, gallery.one_way) == ("A", 12.5, "stairs", True)
    assert (instrument.status, instrument.last_read, instrument.notes) == ("inactive", dt.date(2026, 3, 3), "seco")
    assert site.calendars.get(name="duas").combinations == "Mon Wed | Tue Thu"
    reader = site.readers.get(name="Reader 3")
    assert (reader.shift_hours, reader.work_days, reader.all_devices) == (7.5, "Mon-Sat", True)


@pytest.mark.parametrize(
    "text",
    [
        "name,from,to,Length (ft)\nNew,A,C,100\n",
        "name,from,to,length\n,,,ft\nNew,A,C,100\n",
        "name,from,to,length_m\nNew,A,C,100 ft\n",
    ],
)
def test_a_stated_unit_is_converted(site, text):
    assert load(site, {"galleries.csv": text}).saved
    assert site.galleries.get(name="New").length_m == 30.48


def test_a_row_of_totals_is_no_device(site):
    report = load(site, {"devices.csv": "name,count\ngauge,2\nprobe,3\nTotal,5\n"})
    assert report.tables[0].added == ["gauge", "probe"]
    assert "row 4: Left out as a row of totals" in notices(report)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,weight_kg\ngauge,12,5\n", "row 2: The row has 3 cells and the header 2"),
        ("name,count,weight_kg,notes\ngauge,1,12,5,\nprobe,1,2,\n", "row 2: The row has 5 cells"),
        ('name,notes\ngauge,"6 inch\nprobe,\n', "row 2: A quotation mark"),
        ('name,notes\ngauge,"6 inch\nprobe,"8 inch\n', "row 2: A quotation mark"),
        ("name,count,Count\ngauge,1,2\n", "both stand for count"),
        ("name,count\ngauge,2.5\n", 'column B (count): "2.5" does not give a whole number'),
        ("name,count\n#REF!,2\n", "spreadsheet error"),
        ("name,count\n,2\n", "row 2, column A (name): This cell must be filled in"),
        ("name\ngau\x1bge\n", "U+001B"),
        ("name\nválvula\n".encode() + "régua\n".encode("cp1252"), "row 3: This line is not valid UTF-8"),
        ("name\nпьезометр\n".encode("cp1251"), "neither UTF-8 nor Windows-1252"),
        ("gauge,2\nprobe,3\n", 'The column "name" is missing'),
        ("name,count\n", "nothing to import"),
        ("", "The file is empty"),
        (b"\xd0\xcf\x11\xe0 binary", "old .xls workbook"),
    ],
)
def test_what_could_be_misread_is_refused(site, content, message):
    [error] = errors(load(site, {"devices.csv": content}))
    assert error.startswith("devices.csv")
    assert message in error


def test_the_user_can_name_the_encoding(site):
    assert load(site, {"devices.csv": "name\nпьезометр\n".encode("cp1251")}, encoding="cp1251").saved
    assert site.devices.filter(name="пьезометр").exists()


def test_an_ambiguous_date_is_refused_until_the_user_chooses(site):
    files = {"instruments.csv": "tag,last_read\nPZ-1,01/02/2026\n"}
    assert 'row 2, column B (last_read): "01/02/2026" is ambiguous' in errors(load(site, files))[0]
    assert load(site, files, date_order="day-first").saved
    assert site.instruments.get(tag="PZ-1").last_read == dt.date(2026, 2, 1)


def test_an_unknown_column_is_named_and_can_be_mapped_or_kept_as_notes(site):
    files = {"instruments.csv": "tag,calender,Maker\nPZ-1,spaced,Acme\n"}
    assert 'column B (calender): Ignored: not a column of this table. Did you mean "calendar"?' in notices(
        load(site, files)
    )
    assert load(site, files, columns={"instruments.csv": {"calender": "calendar", "Maker": "notes"}}).saved
    instrument = site.instruments.get(tag="PZ-1")
    assert (instrument.calendar.name, instrument.notes) == ("spaced", "Maker: Acme")


def test_a_table_is_known_by_its_headings_or_by_the_users_word(site):
    assert load(site, {"register 2026.csv": "tag,type,gallery\nN-1,weir,Crest\n"}).tables[0].added == ["N-1"]
    files = {"list.csv": "name\ngauge\n"}
    assert "not clear which table" in errors(load(site, files))[0]
    assert load(site, files, tables={"list.csv": "devices"}).tables[0].added == ["gauge"]


def test_workbook_cells_that_hide_their_value_are_refused(site):
    def spoil(book):
        book["devices"]["A5"].number_format = "0.00E+00"

    rows = [["name", "count"], ["a", "=1+1"], ["b", "#DIV/0!"], [dt.date(2026, 1, 2), 1], [1000, 1]]
    found = errors(load(site, {"d.xlsx": workbook({"devices": rows}, spoil)}))
    causes = ["formula with no saved result", "spreadsheet error", "into a date", "into the number 1000"]
    for number, (error, cause) in enumerate(zip(found, causes, strict=True), 2):
        assert error.startswith(f"d.xlsx: devices, row {number}, column")
        assert cause in error


def test_workbook_formats_merges_and_date_systems_are_followed(site):
    def arrange(book):
        book.epoch = MAC_EPOCH
        book["instruments"]["A2"].number_format = "000"
        book["instruments"].merge_cells("D2:D3")

    rows = [["tag", "type", "gallery", "calendar", "last_read"], [7, "weir", "Crest", "quarterly", dt.date(2026, 3, 4)]]
    assert load(site, {"i.xlsx": workbook({"instruments": [*rows, [8, "weir", "Crest"]]}, arrange)}).saved
    assert site.instruments.get(tag="007").last_read == dt.date(2026, 3, 4)
    assert site.instruments.get(tag="8").calendar.name == "quarterly"


def test_a_choice_of_decimal_mark_does_not_overrule_a_file_that_shows_its_own(site):
    files = {"devices.csv": "name;weight_kg\ngauge;1.250\n", "galleries.csv": "name;length_m\nCrest;1.250\nLift;2,5\n"}
    assert load(site, files, decimal="point").saved
    assert (site.devices.get(name="gauge").weight_kg, site.galleries.get(name="Crest").length_m) == (1.25, 1250)
