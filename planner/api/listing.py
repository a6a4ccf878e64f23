"""Pages and filters of lists."""

from typing import Any

from django import forms
from django.core.validators import MaxValueValidator
from django.db.models import IntegerField, Model
from django_filters import DateFilter, Filter, NumberFilter
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework.pagination import PageNumberPagination


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1_000


@extend_schema_field(int)
class _WholeNumber(NumberFilter):
    """Compares ids without looking them up, so that a filter cannot tell which ids other sites use."""

    field_class = forms.IntegerField

    def __init__(self, field_name: str) -> None:
        super().__init__(field_name, min_value=0)

    def get_max_validator(self) -> MaxValueValidator:
        return MaxValueValidator(2**63 - 1)


def filters(model: type[Model], *names: str, **declared: Filter) -> Any:
    """A filter set: the named fields must equal what is asked for."""
    for name in names:
        field = model._meta.get_field(name)
        if field.is_relation or isinstance(field, IntegerField):
            declared[name] = _WholeNumber(name)
    meta = type("Meta", (), {"model": model, "fields": names})
    return type(f"{model.__name__}Filters", (FilterSet,), {"Meta": meta, **declared})


def overlapping(last_day: str) -> dict[str, Filter]:
    """For records that run from `start` to this field."""
    return {
        "since": DateFilter(last_day, "gte", help_text="Only those that end on this date or later."),
        "until": DateFilter("start", "lte", help_text="Only those that start on this date or earlier."),
    }
