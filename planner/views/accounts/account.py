"""A person's own password, daily email, API tokens and calendar links."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from planner.access import UserRequest
from planner.accounts.tokens import issue_feed_link, issue_token
from planner.models.access import ApiToken, FeedLink, Membership
from planner.views.accounts.forms import FeedForm, MailForm, TokenForm


@never_cache
def account(request: UserRequest) -> HttpResponse:
    """A new secret is shown in the reply to the form, since a redirect would have to store it somewhere."""
    user, making = request.user, request.POST.get("make")
    token_form = TokenForm(request.POST if making == "token" else None)
    feed_form = FeedForm(user, request.POST if making == "feed" else None)
    mail_form = MailForm(user, request.POST if making == "mail" else None)
    new_token = new_feed = None
    if mail_form.is_valid():
        mail_form.save()
        messages.success(request, _("Your choice for the daily email is saved."))
        return redirect("account")
    if token_form.is_valid():
        new_token, token_form = issue_token(user, **token_form.cleaned_data), TokenForm()
    if feed_form.is_valid():
        site, reader = feed_form.subjects[feed_form.cleaned_data["rounds"]]
        key = issue_feed_link(user, site, reader, feed_form.cleaned_data["expires"])
        new_feed = request.build_absolute_uri(reverse("feed", args=[key]))
    context = {
        "memberships": Membership.objects.filter(user=user).select_related("site").order_by("site__name"),
        "tokens": ApiToken.objects.filter(user=user),
        "feeds": FeedLink.objects.filter(user=user).select_related("site", "reader"),
        "token_form": token_form,
        "feed_form": feed_form,
        "mail_form": mail_form,
        "can_send_mail": bool(settings.EMAIL_HOST),
        "new_token": new_token,
        "new_feed": new_feed,
    }
    return render(request, "accounts/account.html", context)


@sensitive_post_parameters()
def change_password(request: UserRequest) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST if request.method == "POST" else None)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password is changed. Other devices must log in again."))
        return redirect("account")
    return render(request, "accounts/password.html", {"form": form})


@require_POST
def revoke_token(request: UserRequest, token_id: int) -> HttpResponse:
    get_object_or_404(ApiToken, pk=token_id, user=request.user).delete()
    messages.success(request, _("The token no longer works."))
    return redirect("account")


@require_POST
def revoke_feed(request: UserRequest, link_id: int) -> HttpResponse:
    get_object_or_404(FeedLink, pk=link_id, user=request.user).delete()
    messages.success(request, _("The calendar link no longer works."))
    return redirect("account")
