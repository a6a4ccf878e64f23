"""What the API's views share."""

from typing import Any, cast

from django.contrib.auth.models import User
from django.db.models import QuerySet
from rest_framework.generics import GenericAPIView
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.serializers import Serializer

from planner.access import STAFF, Role, enter_site
from planner.models import Site


class UserAPIView(GenericAPIView[Any]):
    lookup_value_converter = "int"

    @property
    def user(self) -> User:
        return cast(User, self.request.user)  # the default permission lets nobody else in

    def query(self, kind: type[Serializer[Any]]) -> dict[str, Any]:
        """The query string, validated."""
        serializer = kind(data=self.request.query_params)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class SiteAPIView(UserAPIView):
    # Checks the role before anything else, and sees only this site's records. By default only a planner writes.

    read_roles: tuple[Role, ...] = STAFF
    write_roles: tuple[Role, ...] = (Role.PLANNER,)
    site: Site
    role: Role

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        roles = self.read_roles if request.method in SAFE_METHODS else self.write_roles
        self.site, self.role = enter_site(self.user, kwargs["site_id"], *roles)

    def get_queryset(self) -> QuerySet[Any]:
        # The schema is made without a site.
        return super().get_queryset().filter(site=self.kwargs.get("site_id"))
