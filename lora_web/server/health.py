"""Whether the product can do its work, for monitors. It tells nothing of users or cases."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from lora_web import disk
from lora_web.celery import reach_broker
from lora_web.runs.recovery import live_workers


@login_not_required
@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    """Pages need only the database, so only its absence gives an error status."""
    broker = reach_broker()
    has_room = disk.has_room() and not disk.failed_writes.within(settings.SILENCE_SECONDS)
    try:
        listening = list(live_workers().values_list("is_listening", flat=True))
    except Error:
        database = False
        listening = []
        status = "down"
    else:
        database = True
        status = "ok" if broker and has_room and listening and all(listening) else "degraded"
    parts = {"database": database, "broker": broker, "disk": has_room}
    answer = {"status": status, **parts, "workers": len(listening), "listening": sum(listening)}
    return JsonResponse(answer, status=200 if database else 503)
