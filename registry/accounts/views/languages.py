from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from registry.accounts.models import User
from registry.accounts.services import remember_language


@login_not_required
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    """A cookie holds the choice for pages, and the account holds it for mail."""
    if isinstance(request.user, User) and (language := request.POST.get("language", "")) in dict(settings.LANGUAGES):
        remember_language(request.user, language)
    return set_language(request)
