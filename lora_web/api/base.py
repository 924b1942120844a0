"""What all endpoints share: who is calling, strict reading of input, and the way that they are described."""

from collections.abc import Callable, Mapping
from typing import IO, Any, TypeVar

from django.conf import settings
from drf_spectacular.utils import extend_schema
from rest_framework import authentication, negotiation, parsers, renderers, serializers
from rest_framework.request import Request
from rest_framework.views import APIView

from lora_web.accounts.models import User
from lora_web.accounts.tokens import holder_of
from lora_web.api.errors import ErrorSerializer, Refusal, answer_to
from lora_web.runs.models import LONGEST_NAME
from lora_web.spreadsheets import MOST_BYTES
from lora_web.spreadsheets.case_file import parse_case_file
from lora_web.spreadsheets.source import Unreadable
from solver.facade.inputs import LONGEST_TEXT, SETTINGS, BadValue

LARGEST_INTEGER = 2**31 - 1
Handler = TypeVar("Handler", bound=Callable[..., Any])


class Caller(authentication.BaseAuthentication):
    """Cookies count for nothing here, so another site's page cannot borrow a session."""

    def authenticate(self, request: Request) -> tuple[User, None]:
        if not settings.SIGN_IN:
            if _is_from_another_site(request):
                raise Refusal(403, "Pages of other sites may not use this API.")
            return User.local(), None
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer" or (user := holder_of(secret.strip())) is None:
            raise Refusal(401, "Send a valid token as `Authorization: Bearer TOKEN`. Your account page makes one.")
        return user, None


def _is_from_another_site(request: Request) -> bool:
    """Browsers send these headers and pages cannot change them. Other programs send neither."""
    own = f"{request.scheme}://{request.get_host()}"
    site = request.headers.get("Sec-Fetch-Site", "none")
    return site not in ("none", "same-origin") or request.headers.get("Origin", own) != own


class _StrictJson(parsers.BaseParser):
    """As strict as with a case file, and with the same limit."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> dict[str, Any]:
        if len(content := stream.read(MOST_BYTES + 1)) > MOST_BYTES:
            raise Refusal(413, f"The request is larger than the limit of {MOST_BYTES // 10**6} MB.")
        try:
            text = content.decode("utf-8-sig")
            if not text.lstrip().startswith("{"):
                raise Refusal(400, "The request is not a JSON object.")
            return parse_case_file(text)
        except UnicodeDecodeError:
            raise Refusal(400, "The request is not in UTF-8.") from None
        except Unreadable as fault:
            raise Refusal(400, f"The request cannot be read. {fault.message} {fault.remedy}") from None


class _Json(renderers.JSONRenderer):
    # A message may repeat a field's name, which UTF-8 may be unable to hold.
    ensure_ascii = True


class _AlwaysJson(negotiation.DefaultContentNegotiation):
    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type


class Input(serializers.Serializer[Any]):
    """A misspelt name is refused, as ignoring it would do something that was not asked."""

    def to_internal_value(self, data: Mapping[str, Any]) -> Any:
        if unknown := [name for name in data if name not in self.fields]:
            known = f"Use: {', '.join(self.fields)}." if self.fields else "None is taken here."
            raise Refusal(400, faults=((name, f"This is not a known name. {known}") for name in unknown))
        return super().to_internal_value(data)

    @classmethod
    def read(cls, data: Any) -> dict[str, Any]:
        serializer = cls(data=data)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class Words(serializers.CharField):
    """A name or notes, read as those of a case are."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"required": False, "allow_blank": True, **options})

    def to_internal_value(self, data: Any) -> str:
        try:
            return str(SETTINGS["notes"].parse(data) or "")
        except BadValue as fault:
            raise serializers.ValidationError(str(fault)) from None


class DescriptionSerializer(Input):
    name = Words(max_length=LONGEST_NAME)
    notes = Words(max_length=LONGEST_TEXT)


def whole(help_text: str, least: int = 0, most: int = LARGEST_INTEGER, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=least, max_value=most, help_text=help_text, **options)


class Endpoint(APIView):
    authentication_classes = (Caller,)
    permission_classes = ()
    parser_classes: Any = (_StrictJson,)
    renderer_classes = (_Json,)
    content_negotiation_class = _AlwaysJson
    http_method_names = ["get", "head", "post", "put", "patch", "delete"]  # noqa: RUF012

    def get_exception_handler(self) -> Any:
        return answer_to

    def query(self) -> dict[str, Any]:
        """The query parameters of the present operation."""
        return getattr(self, str(self.request.method).lower()).query.read(self.request.query_params.dict())

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if getattr(getattr(self, str(request.method).lower(), None), "query", None) is Input:
            self.query()


def operation(
    name: str, summary: str, answers: Mapping[Any, Any], body: Any = None, query: type[Input] = Input, **more: Any
) -> Callable[[Handler], Handler]:
    def describe(handler: Handler) -> Handler:
        handler.query = query  # type: ignore[attr-defined]
        return extend_schema(
            operation_id=name,
            summary=summary,
            request=body,
            parameters=[query] * (query is not Input) + more.pop("parameters", []),
            responses={**answers, "4XX": ErrorSerializer},
            **more,
        )(handler)

    return describe


def component(name: str) -> dict[str, str]:
    """Refers to a schema of `table_schemas`."""
    return {"$ref": f"#/components/schemas/{name}"}


def json_body(schema: Any) -> dict[str, Any]:
    return {"application/json": schema}
