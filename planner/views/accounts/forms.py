"""The forms of the account page and the people page."""

from typing import Any

from django import forms
from django.contrib.auth.forms import UsernameField
from django.contrib.auth.models import User
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planner.access import STAFF, Role, sites_for
from planner.formats.languages import active_language
from planner.models import Reader, Site
from planner.views.fields import DayField


class _LastDayField(DayField):
    def __init__(self) -> None:
        super().__init__(label=_("Last day (optional)"), required=False)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value < timezone.localdate():
            raise forms.ValidationError(_("That day has passed."))


class MailForm(forms.Form):
    email = forms.EmailField(label=_("Your address"), required=False, max_length=254)
    sites = forms.ModelMultipleChoiceField(
        Site.objects.none(), label=_("Send it for"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, user: User, data: Any = None) -> None:
        self.user, self.choices = user, sites_for(user, *STAFF)
        chosen = list(user.subscriptions.values_list("site", flat=True))
        super().__init__(data, initial={"email": user.email, "sites": chosen})
        self.fields["sites"].queryset = self.choices  # type: ignore[attr-defined]

    def clean(self) -> None:
        if self.cleaned_data.get("sites") and self.cleaned_data.get("email") == "":
            self.add_error("email", _("Give the address to send it to."))

    @transaction.atomic
    def save(self) -> None:
        User.objects.filter(pk=self.user.pk).update(email=self.cleaned_data["email"])
        self.user.subscriptions.exclude(site__in=self.cleaned_data["sites"]).delete()
        for site in self.cleaned_data["sites"]:
            self.user.subscriptions.update_or_create(site=site, defaults={"language": active_language()})


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What it is for"), max_length=100)
    expires = _LastDayField()
    read_only = forms.BooleanField(label=_("Read only"), required=False, initial=True)


class FeedForm(forms.Form):
    rounds = forms.ChoiceField(label=_("Whose rounds"))
    expires = _LastDayField()

    def __init__(self, user: User, data: Any = None) -> None:
        super().__init__(data, auto_id="feed_%s")
        overseen = sites_for(user, *STAFF)
        readers = Reader.objects.filter(Q(site__in=overseen) | Q(site__in=sites_for(user), user=user))
        self.subjects: dict[str, tuple[Site, Reader | None]] = {f"site-{site.pk}": (site, None) for site in overseen}
        self.subjects |= {f"reader-{reader.pk}": (reader.site, reader) for reader in readers.select_related("site")}
        groups: dict[str, list[tuple[str, Any]]] = {}
        for value, (site, reader) in self.subjects.items():
            groups.setdefault(site.name, []).append((value, reader.name if reader else _("Everyone")))
        self.fields["rounds"].choices = sorted(groups.items())  # type: ignore[attr-defined]


class RoleForm(forms.Form):
    role = forms.TypedChoiceField(label=_("Role"), choices=Role.choices, coerce=Role, initial=Role.READER)
    reader = forms.ModelChoiceField(
        Reader.objects.none(), label=_("Walks the rounds of"), required=False, empty_label=_("Nobody")
    )

    def __init__(self, site: Site, data: Any = None, *, person: User | None = None, **options: Any) -> None:
        super().__init__(data, **options)
        free = Reader.objects.filter(Q(user=None) | Q(user=person), site=site)
        self.fields["reader"].queryset = free.order_by("name")  # type: ignore[attr-defined]
        self.site = site

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("role") == Role.READER and not values.get("reader") and "reader" not in self.errors:
            self.add_error("reader", _("A reader sees only their own rounds: choose whose those are."))
        return values


class NewPersonForm(RoleForm):
    username = UsernameField(label=_("Username"), max_length=150, validators=[UnicodeUsernameValidator()])
    # Asked outright, so that a mistyped name neither makes a login nor lets in a namesake.
    is_new = forms.BooleanField(label=_("Make a new login with this name"), required=False, initial=True)
    field_order = ("username", "is_new", "role", "reader")

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if name := values.get("username"):
            namesakes = User.objects.filter(username__iexact=name)
            user = namesakes.filter(username=name).first() or namesakes.first()
            if user and user.memberships.filter(site=self.site).exists():
                self.add_error("username", _("This person is at this site already."))
            elif user and values["is_new"]:
                self.add_error("username", _("This login exists. Untick the box to add it, or choose another name."))
            elif not user and not values["is_new"]:
                self.add_error("username", _("There is no such login. Check the name, or tick the box to make it."))
            values["user"] = user or User(username=name)
        return values
