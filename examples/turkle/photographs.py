"""Find the photograph that an item's id names."""

import re
import unicodedata
from pathlib import Path
from urllib.parse import unquote

from django.conf import settings
from django.http import FileResponse, Http404, HttpRequest, JsonResponse
from django.urls import reverse
from turkle.models import Task

_FORMULA_GUARD = re.compile(r"^'(?=[=+\-@'])")
_INVISIBLE = re.compile("[\ufeff\u200b]")
_SVG = re.compile(rb"(\xef\xbb\xbf)?\s*(<[?!].*)?<svg\b", re.DOTALL)


def photograph(request: HttpRequest, item: str) -> FileResponse:
    file = _file_of(item)
    content = file.open("rb")
    # Browsers know every other kind of picture by its content, whatever its name.
    content_type = "image/svg+xml" if _SVG.match(content.read(4096)) else None
    content.seek(0)
    # An entrant's SVG may hold a script, which must not run as the organizer.
    return FileResponse(content, content_type=content_type, headers={"Content-Security-Policy": "sandbox"})


def items(request: HttpRequest, batch_id: int) -> JsonResponse:
    """Each task's preview and ids, with which the page Review Batch checks that the photographs show."""
    tasks = [
        {
            "preview": reverse("preview_iframe", args=[task.id]),
            "ids": [
                unquote(cell) for cell in task.input_csv_fields.get("encoded_ids", "").split(",") if cell
            ],
        }
        for task in Task.objects.filter(batch=batch_id)
    ]
    return JsonResponse({"tasks": tasks})


def _file_of(item: str) -> Path:
    files = list(settings.PHOTOS.glob("*"))
    for id_of in (_as_listed, _composed):  # the second tells apart names that differ only by a space
        matches = [file for file in files if id_of(file.name) == item and file.is_file()]
        if len(matches) == 1:
            return matches[0]
    raise Http404


def _as_listed(name: str) -> str:
    """The id that crowdlib reads from a line of the list of items."""
    return _FORMULA_GUARD.sub("", _composed(_INVISIBLE.sub("", name)).strip())


def _composed(name: str) -> str:
    """In an id, a letter and its accent are joined. In a file's name, macOS may have parted them."""
    return unicodedata.normalize("NFC", name)
