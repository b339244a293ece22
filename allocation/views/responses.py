"""Pages of long lists, downloads, and the question before a step that cannot be undone."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

from allocation.models import Round

PAGE_SIZE = 50
CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
}


def page_of(request: HttpRequest, items: Any, size: int = PAGE_SIZE) -> Page:
    return Paginator(items, size).get_page(request.GET.get("page"))


def download(content: bytes, name: str, extension: str = "xlsx") -> HttpResponse:
    safe = "".join(c if c.isprintable() and c not in '\\/:*?"<>|' else " " for c in name)
    disposition = content_disposition_header(True, f"{' '.join(safe.split())[:150]}.{extension}")
    return HttpResponse(content, CONTENT_TYPES[extension], headers={"Content-Disposition": disposition})


def confirm(request: HttpRequest, round: Round, question: str, consequences: list[str], button: str) -> HttpResponse:
    context = {"round": round, "question": question, "consequences": consequences, "button": button}
    return render(request, "staff/confirm.html", context)
