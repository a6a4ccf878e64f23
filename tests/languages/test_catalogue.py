"""The Portuguese catalogue is whole, keeps every placeholder, and is compiled."""

import gettext
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import pytest
from django.utils import translation

from planner.calendars import daytext
from planner.calendars.words import USUAL_RULES, rule_from_words, usual_words, words_for
from tests.installation import ROOT

PO = ROOT / "planner/locale/pt_BR/LC_MESSAGES/django.po"
PLACEHOLDER = re.compile(r"%(?:\(\w+\))?[-0-9.]*[sdfgX]|%%|\{\w+\}|</?\w+>")

needs_gettext = pytest.mark.skipif(not shutil.which("xgettext"), reason="GNU gettext is not installed.")


def messages_in(path):
    with path.open("rb") as file:
        return gettext.GNUTranslations(file)._catalog


def placeholders(text):
    """Those without a name must also keep their order."""
    found = PLACEHOLDER.findall(text)
    return Counter(found), [one for one in found if re.fullmatch(r"%[^(%]+", one)]


@needs_gettext
def test_the_catalogue_translates_just_what_the_source_says(tmp_path):
    for name in "planner", "routing", "templates":
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("locale", "__pycache__", "migr*"))
    (tmp_path / "locale").mkdir()
    bare = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    extract = [sys.executable, "-m", "django", "makemessages", "--locale", "pt_BR"]
    subprocess.run(extract, cwd=tmp_path, env=bare, check=True, capture_output=True)
    fresh = tmp_path / PO.relative_to(ROOT / "planner")
    for command in ["msgcmp", PO, fresh], ["msgcmp", "--use-untranslated", fresh, PO]:
        compared = subprocess.run([*command, "--no-fuzzy-matching"], capture_output=True, text=True)
        assert compared.returncode == 0, f"Run `make messages`, and translate what is new:\n{compared.stderr}"


@needs_gettext
def test_the_compiled_catalogue_is_up_to_date(tmp_path):
    subprocess.run(["msgfmt", "--check", "--output-file", tmp_path / "fresh.mo", PO], check=True)
    assert messages_in(PO.with_suffix(".mo")) == messages_in(tmp_path / "fresh.mo"), "Run `make messages`."


def test_every_translation_keeps_its_placeholders():
    messages = {key: text for key, text in messages_in(PO.with_suffix(".mo")).items() if key}
    changed = [
        (key, text)
        for key, text in messages.items()
        if isinstance(key, str) and placeholders(key) != placeholders(text)
    ]
    # The compiled file keeps no English plural, which msgfmt has compared. The singular is left.
    changed += [
        (key, text)
        for key, text in messages.items()
        if isinstance(key, tuple) and key[1] == 0 and placeholders(key[0]) != placeholders(text)
    ]
    assert len(messages) > 2000
    assert changed == []


def test_the_calendars_and_days_that_are_offered_in_portuguese_mean_the_same():
    with translation.override("pt-br"):
        offered = usual_words()
        assert offered[3:7] == ["semanal", "a cada 2 semanas", "quinzenal", "mensal"]
        for rule, words in zip(USUAL_RULES, offered, strict=True):
            assert rule_from_words(words) == replace(rule, name=words)
        assert words_for(rule_from_words("every 45 days")) == "a cada 45 dias"
        assert daytext.local_days([1, 2, 3, 6, 14], 2) == "seg1-qua1 sáb1 dom2"
        assert daytext.parse_days("seg1-qua1 sáb1 dom2", 2) == (1, 2, 3, 6, 14)
        assert daytext.format_days([1, 6]) == "Mon Sat"
