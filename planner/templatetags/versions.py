"""A version's state, for the pages."""

from django import template

from planner.schedule import is_superseded

register = template.Library()
register.filter(is_superseded)
