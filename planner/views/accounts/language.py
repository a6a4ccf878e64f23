"""Choosing a language."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from planner.accounts.language import choose_language


@login_not_required
@require_POST
def language(request: HttpRequest) -> HttpResponse:
    """The account keeps the choice for all of a person's devices, and a cookie keeps it for the login page."""
    code = request.POST.get("language", "")
    if code not in dict(settings.LANGUAGES):
        raise BadRequest(_("There is no such language."))
    if request.user.is_authenticated:
        choose_language(request.user, code)
    return set_language(request)
