from django.db import Error
from django.http import HttpRequest, JsonResponse

from accounts.audience import public
from allocation.models import Round


@public
def health(request: HttpRequest) -> JsonResponse:
    """Only the database counts: students can rank while the broker or the worker is away."""
    try:
        Round.objects.exists()
    except Error:
        return JsonResponse({"database": "down"}, status=503)
    return JsonResponse({"database": "ok"})
