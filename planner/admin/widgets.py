"""Form fields and widgets for a site's data."""

from __future__ import annotations

import re
from typing import Any

from django import forms
from django.contrib.admin.widgets import AutocompleteSelect, RelatedFieldWidgetWrapper
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from planner.calendars import daytext


class ProjectWidget(forms.Widget):
    """A widget whose template lies among the project's, where Django's form renderer does not look."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        return super().render(name, value, attrs, TemplatesSetting())


class SiteAutocomplete(AutocompleteSelect):
    def __init__(self, field: Any, admin_site: Any, site_id: int) -> None:
        super().__init__(field, admin_site, attrs={"data-width": "100%"})
        self.site_id = site_id

    def get_url(self) -> str:
        return f"{super().get_url()}?site={self.site_id}"

    def optgroups(self, name: str, value: Any, attr: Any = None) -> Any:
        """A value that is no key has its error already, and must not reach the database."""
        return super().optgroups(name, [key for key in value if re.fullmatch("[0-9]{1,18}", key)], attr)


class WithAddLink(RelatedFieldWidgetWrapper, ProjectWidget):
    """Opens the form for a new row of the same site in a pop-up."""

    template_name = "admin/widgets/with_add_link.html"

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        site_id = self.widget.site_id  # type: ignore[attr-defined]
        return super().get_context(name, value, attrs) | {"site_id": site_id}


class WeekdaysField(forms.TypedMultipleChoiceField):
    """Seven boxes to tick, stored as text such as `Mon-Fri`."""

    def __init__(self, **kwargs: Any) -> None:
        choices = [(number + 1, name) for number, name in WEEKDAYS_ABBR.items()]
        widget = forms.CheckboxSelectMultiple({"class": "in-a-row"})
        super().__init__(choices=choices, coerce=int, widget=widget, **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return list(daytext.parse_days(value)) if isinstance(value, str) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)

    def clean(self, value: Any) -> str:
        return daytext.format_days(super().clean(value))


class BendsField(forms.CharField):
    """One point on each line: x, y and perhaps the elevation."""

    widget = forms.Textarea({"rows": 3})

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return "\n".join(" ".join(str(number) for number in bend if number is not None) for bend in value)
        return value

    def clean(self, value: Any) -> list[list[float]]:
        bends = []
        for row, line in enumerate(super().clean(value).splitlines(), start=1):
            try:
                bend = [float(word) for word in re.split(r",?\s+|\s*;\s*", line.strip()) if word]
            except ValueError:
                bend = [0.0]
            if len(bend) not in (0, 2, 3):
                message = _("Line %(row)d needs x, y and perhaps an elevation, parted by spaces: 12.5 40 310")
                raise ValidationError(message % {"row": row})
            bends += [bend] if bend else []
        return bends
