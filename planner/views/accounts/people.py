"""The page where a planner says who belongs to the site."""

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from planner.access import Role, SiteRequest, own_reader, site_view
from planner.accounts.people import may_reset_password, place_person, remove_person, reset_password
from planner.models import Reader, Site
from planner.models.access import Membership
from planner.views.accounts.forms import NewPersonForm, RoleForm


@site_view(Role.PLANNER)
def people(request: SiteRequest, site: Site) -> HttpResponse:
    form = NewPersonForm(site, request.POST if request.method == "POST" else None)
    if form.is_valid():
        user = form.cleaned_data["user"]
        with transaction.atomic():
            password = None if user.pk else reset_password(user)
            place_person(user, site, form.cleaned_data["role"], form.cleaned_data["reader"])
        if password:
            return _show_password(request, user, password)
        messages.success(request, _("%(name)s is added.") % {"name": user})
        return redirect("people", site.pk)
    readers = dict(Reader.objects.filter(site=site).values_list("user", "name"))
    members = site.memberships.select_related("user").order_by("user__username")
    rows = [(member, readers.get(member.user_id)) for member in members]
    return render(request, "accounts/people.html", {"site": site, "rows": rows, "form": form})


@site_view(Role.PLANNER)
def person(request: SiteRequest, site: Site, membership_id: int) -> HttpResponse:
    member = _member(site, membership_id)
    initial = {"role": member.role, "reader": own_reader(member.user, site)}
    form = RoleForm(site, request.POST if request.method == "POST" else None, person=member.user, initial=initial)
    # Nobody steps down by their own hand, so a site always keeps a planner.
    form.fields["role"].disabled = member.user == request.user
    if form.is_valid():
        place_person(member.user, site, form.cleaned_data["role"], form.cleaned_data["reader"])
        messages.success(request, _("%(name)s is saved.") % {"name": member.user})
        return redirect("people", site.pk)
    context = {"site": site, "member": member, "form": form, "may_reset": may_reset_password(request.user, member.user)}
    return render(request, "accounts/person.html", context)


@site_view(Role.PLANNER)
@require_POST
def remove(request: SiteRequest, site: Site, membership_id: int) -> HttpResponse:
    member = _member(site, membership_id)
    if member.user == request.user:
        raise PermissionDenied(_("You cannot remove yourself. Ask another planner."))
    remove_person(member)
    messages.success(request, _("%(name)s no longer has access to this site.") % {"name": member.user})
    return redirect("people", site.pk)


@site_view(Role.PLANNER)
@require_POST
def new_password(request: SiteRequest, site: Site, membership_id: int) -> HttpResponse:
    user = _member(site, membership_id).user
    if not may_reset_password(request.user, user):
        raise PermissionDenied(_("Only an administrator can set this person's password."))
    return _show_password(request, user, reset_password(user))


def _member(site: Site, membership_id: int) -> Membership:
    return get_object_or_404(site.memberships.select_related("user"), pk=membership_id)


@never_cache
def _show_password(request: SiteRequest, user: User, password: str) -> HttpResponse:
    context = {"site": request.site, "person": user, "password": password}
    return render(request, "accounts/first_password.html", context)
