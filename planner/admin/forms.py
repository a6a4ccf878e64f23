"""What every form for a site's data shares: the history, and the warning when two people edit one record."""

from __future__ import annotations

from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models, transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planner import history
from planner.models import Site
from planner.models.dated import check_change_date

CONFLICT = "conflict"


def conflict_message(record: models.Model) -> str:
    message = gettext("“%(record)s” was changed after you opened it, so nothing was saved.") % {"record": record}
    last = history.changes_to(record).first()
    if last and last.user_name and last.action == last.Action.CHANGED:
        message += " " + gettext("The last recorded change was by %(who)s.") % {"who": last.user_name}
    return message


def yes_or_no(like: forms.Field, empty: Any = "") -> forms.Field:
    """A list in place of a tick box, which cannot tell “no” from being left out. `empty` names a third choice."""
    return forms.TypedChoiceField(
        label=like.label,
        help_text=like.help_text,
        required=False,
        choices=[*([("", empty)] if empty else []), ("True", _("yes")), ("False", _("no"))],
        coerce=lambda value: value == "True",
        empty_value=None,
    )


class RecordForm(forms.ModelForm):
    """`version` carries the fingerprint of the record that the user saw."""

    version = forms.CharField(widget=forms.HiddenInput, required=False)

    class Meta:
        error_messages = {NON_FIELD_ERRORS: {"unique_together": _("This site already has one of that name.")}}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        stored = self.instance.pk is not None
        self.before = history.values_of(self.instance) if stored else None
        self.initial["version"] = history.version_of(self.instance) if stored else ""

    def full_clean(self) -> None:
        """A form that is refused leaves nothing behind, such as a calendar made from its words."""
        with transaction.atomic():
            super().full_clean()
            transaction.set_rollback(bool(self._errors))  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        if self.before is not None and self.cleaned_data.get("version") != self.initial["version"]:
            self.add_error(None, ValidationError(conflict_message(self.instance), code=CONFLICT))
            # Having been told, the user may save again.
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["version"] = self.initial["version"]
        return super().clean() or self.cleaned_data

    def _post_clean(self) -> None:
        from planner.importing.portable import make_portable  # every command loads the admin; few need openpyxl

        super()._post_clean()  # type: ignore[misc]
        try:
            if not self.errors:
                make_portable(self.instance)
        except ValidationError as error:
            for name, messages in error.message_dict.items():
                self.add_error(name if name in self.fields else None, messages[0])

    @property
    def in_conflict(self) -> bool:
        return self.has_error(NON_FIELD_ERRORS, CONFLICT)

    def differences(self) -> list[tuple[str, str, str]]:
        """(label, stored, typed) for each field that saving would change."""
        typed = history.values_of(self.instance)
        for field in self.instance._meta.many_to_many:
            typed[field.name] = ", ".join(map(str, self.cleaned_data.get(field.name, ())))
        return history.labelled(type(self.instance), history.differences(self.before or {}, typed))

    def record(self, user: history.Author) -> None:
        """Call once the record and its relations are saved."""
        history.record_change(user, self.instance, self.before)


def change_date_field(site: Site | None = None) -> forms.DateField:
    return forms.DateField(
        label=_("The change holds from"),
        required=False,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        validators=[partial(check_change_date, site)] if site else [],
        help_text=_("For a change of calendar, type or status. Empty: today. Earlier days keep their duties."),
    )


class DatedForm(RecordForm):
    changed_on = change_date_field()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["changed_on"] = change_date_field(self.instance.site)

    def clean(self) -> dict[str, Any]:
        self.instance.changed_on = self.cleaned_data.get("changed_on")
        return super().clean()
