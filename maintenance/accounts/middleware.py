from collections.abc import Callable

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils import translation

from maintenance.accounts.models import Company, Membership, User, acting_as
from maintenance.accounts.scoping import scope
from maintenance.localization.display import latin_digits

SESSION_KEY = "company"


class CompanyRequest(HttpRequest):
    """A request from someone who is logged in and has a role in a company."""

    user: User
    company: Company
    memberships: list[Membership]


class CompanyMiddleware:
    """Runs a request in the user's company, with its clock and calendar, in their language and under their name.

    `?company=CODE` on any link moves the user to another of their companies.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: CompanyRequest) -> HttpResponse:
        user = request.user
        request.memberships = []
        request.company = None  # type: ignore[assignment]
        # The API goes by its key alone, whatever cookie comes with it.
        if request.path_info.startswith("/api/"):
            with latin_digits():
                return self.get_response(request)
        if not user.is_authenticated:
            return self.get_response(request)
        if user.language:
            translation.activate(user.language)
            request.LANGUAGE_CODE = user.language
        request.memberships = list(Membership.unscoped.filter(user=user).select_related("company").order_by("pk"))
        if request.method == "GET" and "company" in request.GET:
            return _switch(request)
        if not request.memberships:
            return self.get_response(request)
        chosen = request.session.get(SESSION_KEY)
        membership = next((each for each in request.memberships if each.company_id == chosen), request.memberships[0])
        request.company = company = membership.company
        user.role = membership.role
        with scope(company), acting_as(user.username, user_id=user.pk):
            return self.get_response(request)


def _switch(request: CompanyRequest) -> HttpResponse:
    query = request.GET.copy()
    code = query.pop("company")[-1]
    for membership in request.memberships:
        if membership.company.code == code:
            request.session[SESSION_KEY] = membership.company_id
            path = "/" + request.get_full_path().partition("?")[0].lstrip("/")
            return HttpResponseRedirect(f"{path}?{query.urlencode()}" if query else path)
    raise Http404
