import pytest

from planner.calendars.wording import describe
from planner.calendars.words import AmbiguousWordsError, rule_from_words


@pytest.mark.parametrize(
    ("spellings", "meaning"),
    [
        ("daily, Diária, every day, 1/day", "at least 5 on Mon-Fri, every week"),
        ("three times a week, 3x por semana, 3/week", "3 readings, at most 4 days apart, every week"),
        ("twice a week, 2x/week, 2x por semana, twice weekly", "2 readings, 2 to 5 days apart, every week"),
        ("WEEKLY, semanal, once a week", "1 reading, 4 to 10 days apart, every week"),
        ("fortnightly, every 2 weeks, every other week", "1 reading, 10 to 18 days apart, every 2 weeks"),
        (
            "twice a month, quinzenal, 2/month",
            "1 reading, 10 to 21 days apart, in days 1-15 and in the rest of each month",
        ),
        ("monthly, mensal, 1/month", "1 reading, 21 to 40 days apart, in each month"),
        ("every 2 months, bimestral", "1 reading, 45 to 75 days apart, in January-February, March-April and so on"),
        ("quarterly, trimestral, every 3 months, 4x/year", "1 reading, 70 to 112 days apart, in each quarter"),
        ("half-yearly, semestral, every 6 months, twice a year", "1 reading, 150 to 215 days apart, in each half-year"),
        ("yearly, annually, anual", "1 reading, 320 to 410 days apart, in each year"),
        ("every 45 days, a cada 45 dias", "at most 45 days after the last reading"),
    ],
)
def test_the_usual_spellings(spellings, meaning):
    assert {describe(rule_from_words(words)) for words in spellings.split(", ")} == {meaning}


@pytest.mark.parametrize("words", ["biweekly", "Bi-monthly", "bimensal"])
def test_two_meanings_are_asked_about(words):
    with pytest.raises(AmbiguousWordsError, match="two meanings"):
        rule_from_words(words)


@pytest.mark.parametrize("words", ["", "week", "every 0 days", "every 1.5 days", "twice a day", "weekly in summer"])
def test_other_words_are_not_guessed_at(words):
    assert rule_from_words(words) is None
