"""Figures, the solver's reasons, stored remarks and files in Portuguese."""

import datetime as dt
import io
import json

import pytest
from django.core.management import call_command
from django.utils import translation

from planner.exports import export, export_site
from planner.exports.report_files import report_file
from planner.formats.dates import in_figures, long_date
from planner.formats.value_text import range_text, shown
from planner.jobs import queue_job
from planner.models import Absence, Plan, Site
from planner.planning import PlanRequest
from planner.schedule import week_schedule
from planner.schedule.units import distance, duration
from routing import Problem, solve
from routing.words import counted, listed, minutes
from tests.access.test_every_address import text_of
from tests.factories import MONDAY, make_plan
from tests.importing.helpers import load


@pytest.fixture
def portuguese():
    with translation.override("pt-br"):
        yield


def test_dates_numbers_and_plurals(portuguese):
    assert long_date(dt.date(2027, 3, 1)) == "segunda-feira, 1 de março de 2027"
    assert in_figures(dt.date(2027, 3, 1)) == "01/03/2027"
    assert [distance(3250), distance(1_234_500), duration(4_500_000)] == ["3,25 km", "1.234,5 km", "1.250 h 00 min"]
    assert [minutes(60), minutes(90), counted(2, "leitora")] == ["1 minuto", "1,5 minutos", "2 unidades de leitora"]
    assert listed("abcdefghi", most=2) == "a, b e mais 7"
    assert shown("1.20|-0.35", "x (mm) | y (mm)") == "x 1,20 mm; y -0,35 mm"
    assert range_text("0.5", "12") == "0,5 a 12"


def test_the_solvers_own_threads_speak_the_callers_language(portuguese):
    problem = Problem.from_dict(
        {
            "days": 1,
            "office": "A",
            "links": [{"id": "G", "from": "A", "to": "B", "length": 10}],
            "devices": [{"id": name, "weight": 2.5} for name in ("pio", "leitora")],
            "readers": [{"id": "L1", "carry": 3.5}],
            "calendars": {"diária": {"visits": 1}},
            "tasks": [{"id": name, "link": "G", "device": name, "calendar": "diária"} for name in ("pio", "leitora")],
        }
    )
    plan = solve(problem, 20)
    assert plan.status == "infeasible"
    assert plan.reasons[-1] == "L1 carrega no máximo 3,5 kg de equipamentos."


def test_a_worker_gives_reasons_in_the_language_of_whoever_asked(site, run_jobs):
    site.readers.update(shift_hours=0.35)
    site.instrument_types.update(reading_seconds=300, calendar=site.calendars.create(name="diária", combinations="Mon"))
    with translation.override("pt-br"):
        job = queue_job(site, PlanRequest(start=MONDAY, seconds=5), None)
    run_jobs()
    job.refresh_from_db()
    assert job.proven
    assert job.reasons[0].startswith("Não é possível ler todos: pendulum em Crest 2 (diária)")
    assert "em segunda-feira, 4 de janeiro, com Reader 1 e Reader 2." in job.reasons[0]


def test_a_job_in_portuguese_is_published(site, run_jobs):
    with translation.override("pt-br"):
        job = queue_job(site, PlanRequest(start=MONDAY, seconds=0.3, publish=True), None)
    site.junctions.filter(name="A").update(notes="This changes nothing in the problem.")
    run_jobs()
    job.refresh_from_db()
    assert (job.reasons, job.plan.is_published) == ([], True)


@pytest.mark.parametrize("made_in", ["en-gb", "pt-br"])
def test_a_plans_remarks_read_in_either_language(site, made_in):
    daily = site.calendars.create(name="daily", cycle_weeks=1, combinations="Mon-Fri")
    site.instruments.filter(tag="WE-2").update(calendar=daily)
    Absence.objects.create(site=site, start=MONDAY)
    with translation.override(made_in):
        plan = Plan.objects.get(pk=make_plan(site).pk)
    for language, reason, holiday in [
        ("en-gb", "On that day it is a holiday, and no other day is free.", "Holiday"),
        ("pt-br", "Nesse dia é feriado, e nenhum outro dia está livre.", "Feriado"),
    ]:
        with translation.override(language):
            week = week_schedule(plan, MONDAY)
            assert (week.missed[0].reason, week.days[0].holiday) == (reason, holiday)
            assert json.loads(export(plan, MONDAY, "plan").content)["breaches"][0]["cause"] == "It is a holiday."


@pytest.mark.parametrize("format", ["pdf", "compact", "xlsx", "ics"])
def test_a_site_chooses_the_language_of_what_it_prints(site, brazilian, format):
    url = f"/sites/{site.pk}/plans/{make_plan(site, published=True).pk}/export/{format}/"
    word = {"pdf": "Assinatura do leiturista", "compact": "Último valor", "xlsx": "Progressiva", "ics": "de subida"}
    assert word[format] in text_of(brazilian.get(url))
    Site.objects.update(language="en-gb")
    assert word[format] not in text_of(brazilian.get(url))
    Site.objects.update(language="pt-br")
    assert word[format] in text_of(brazilian.get(f"/api/v1/sites/{site.pk}/exports/{format}/?week={MONDAY}"))


def test_commands_print_in_the_sites_language_and_csv_never_changes(site, tmp_path, monkeypatch):
    plan, sunday = make_plan(site, published=True), MONDAY + dt.timedelta(days=6)
    monkeypatch.setattr(Site, "today", lambda site: sunday)
    site.instruments.filter(tag="PZ-1").update(status="faulty")

    def tables():
        return export(plan, MONDAY, "csv").content, report_file(site, MONDAY, sunday, "csv")[0].content

    before = tables()
    site.language = "pt-br"
    site.save()
    with translation.override("pt-br"):
        assert tables() == before
    call_command("report", site.name, "--from", MONDAY, "--to", sunday, "--out", tmp_path / "report.pdf")
    assert "leituras de 04/01/2027 a 10/01/2027" in text_of(io.BytesIO((tmp_path / "report.pdf").read_bytes()))


def test_the_language_is_a_setting_that_survives_an_export(site):
    assert load(site, {"settings.csv": "setting,value\nlanguage,Português\n"}).ok
    site.refresh_from_db()
    copy = Site.objects.create(name="Copy")
    assert load(copy, {"site.xlsx": export_site(site).content}).ok
    assert list(Site.objects.values_list("language", flat=True)) == ["pt-br", "pt-br"]


def test_a_register_imports_again_in_another_language_with_nothing_doubled(db):
    site, register = Site.objects.create(name="Barragem"), {"cadastro.csv": "código;frequência\nPZ-1;semanal\n"}
    with translation.override("pt-br"):
        assert load(site, register).ok
    assert load(site, {"cadastro.csv": register["cadastro.csv"] + "PZ-2;semanal\n"}).ok
    names = [
        list(rows.values_list("name", flat=True)) for rows in (site.galleries, site.instrument_types, site.devices)
    ]
    assert names == [["Barragem"], ["piezômetro"], ["pio elétrico"]]


@pytest.mark.parametrize("format", ["pdf", "compact", "report"])
def test_no_heading_of_a_pdf_breaks_within_a_word(site, portuguese, format):
    plan = make_plan(site, published=True)
    file = report_file(site, MONDAY, plan.end, "pdf")[0] if format == "report" else export(plan, MONDAY, format)
    words = text_of(io.BytesIO(file.content)).split()
    assert (
        {"Instrumento", "Planejado", "Descumpr.", "intervalo"} <= set(words)
        if format == "report"
        else "Progr." in words
    )
