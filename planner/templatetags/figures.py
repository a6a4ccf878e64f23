"""The templates' filters for figures."""

from django import template

from planner.schedule.units import count, distance, duration, metres, percent
from routing.words import number

register = template.Library()
for function in count, distance, duration, metres, number, percent:
    register.filter(function)
