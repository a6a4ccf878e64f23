"""What the OpenAPI schema cannot work out from the views alone."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

from planner.api.errors import ErrorSerializer

_REFUSALS = {
    "400": "The request is at fault, and nothing was saved.",
    "401": "No valid token or login.",
    "403": "Your role or token does not allow this.",
    "404": "It does not exist, or you have no role at its site.",
}
_WRITE_REFUSALS = {
    "409": "It clashes with other records.",
    "413": "The request is too large.",
    "415": "The body is of another media type.",
}


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            refusals = _REFUSALS | (_WRITE_REFUSALS if self.method != "GET" else {})
            if any(parameter["name"] == "If-Match" for parameter in operation.get("parameters", ())):
                refusals["412"] = "Someone has changed the record since you read it."
            content = {"application/json": {"schema": self.resolve_serializer(ErrorSerializer(), "response").ref}}
            for status, meaning in refusals.items():
                operation["responses"].setdefault(status, {"description": meaning, "content": content})
        return operation


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "planner.api.auth.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
