"""Questions that take several plans to answer: what if, how many readers, and what planning saves."""

from planner.studies.answers import CrewAnswer, SavingsAnswer
from planner.studies.crew import crew_study
from planner.studies.savings import savings_study
from planner.studies.what_if import like_with_like

__all__ = ["CrewAnswer", "SavingsAnswer", "crew_study", "like_with_like", "savings_study"]
