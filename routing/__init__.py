"""Periodic arc routing with several tasks, devices and calendars. Needs no database or settings."""

from routing.check import Verdict, check
from routing.document import ProblemError
from routing.plan import Plan, Route, Step
from routing.problem import Problem

__all__ = ["Plan", "Problem", "ProblemError", "Route", "Step", "Verdict", "check"]
