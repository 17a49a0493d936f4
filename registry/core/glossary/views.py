from collections.abc import Iterable

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.text import slugify
from django.views.decorators.cache import cache_control

from quantification.messages import say
from quantification.protocols import all_protocols, get_protocol, protocol_ids
from quantification.protocols.declarations import Term
from registry.core.glossary.terms import TERMS, spellings


def _in_order(terms: Iterable[Term]) -> list[tuple[str, str]]:
    return sorted(((spellings(term)[0], term.meaning) for term in terms), key=lambda entry: slugify(entry[0]))


@login_not_required
def glossary(request: HttpRequest) -> HttpResponse:
    sections = [(say("In every protocol"), TERMS), *((each.title, each.terms) for each in all_protocols())]
    context = {"sections": [(title, _in_order(terms)) for title, terms in sections if terms]}
    return render(request, "glossary.html", context)


@login_not_required
@cache_control(private=True, max_age=3600)
def terms_for_page(request: HttpRequest) -> JsonResponse:
    """For js/terms.js. A protocol's terms come first, since its meaning of a word is the narrower one."""
    protocol = request.GET.get("protocol", "")
    terms = [*(get_protocol(protocol).terms if protocol in protocol_ids() else ()), *TERMS]
    return JsonResponse({"terms": [{"spellings": spellings(term), "meaning": str(term.meaning)} for term in terms]})
