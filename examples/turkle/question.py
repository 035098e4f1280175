"""Keep a contest's page, with its question and scale, until the organizer gives another."""

import sys
from datetime import UTC, datetime
from pathlib import Path

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from turkle.models import Project  # Turkle's name for a template and its batches

FIRST_TEMPLATE = Path(__file__).with_name("task.html")
PROJECT = "Contest"


def settle_question(template: Path | None, folder: Path, organizer: str) -> None:
    if template is None and Project.objects.exists():
        return
    template = template or FIRST_TEMPLATE
    try:
        page = template.read_text(encoding="utf-8")
    except (OSError, UnicodeDecodeError) as error:
        sys.exit(f"Cannot read {template} as UTF-8 text ({error}).")
    project = _contest()
    earlier = project.html_template
    if earlier and page.strip().splitlines() == earlier.strip().splitlines():  # Admin alters the line ends
        return

    project.updated_by = User.objects.get(username=organizer)
    project.created_by = project.created_by or project.updated_by
    project.filename = template.name
    project.html_template = page
    try:
        project.clean()  # finds the template's variables
    except ValidationError as error:
        sys.exit(f"Turkle refuses {template}: {' '.join(error.messages)}")
    if earlier:
        copy = _keep_a_copy(earlier, folder)
        print(f"{template} replaces the contest's page, which is now in {copy}.", file=sys.stderr)
        if project.batch_set.filter(task__taskassignment__isnull=False).exists():
            warning = "Judging has begun. If the scale has changed, earlier scores cannot be pooled with new."
            print(warning, file=sys.stderr)
    project.save()


def _contest() -> Project:
    """Its project may have been renamed in Admin."""
    projects = Project.objects.filter(name=PROJECT)[:1] or Project.objects.all()
    if len(projects) > 1:
        sys.exit(f"--template could be for any of {len(projects)} projects. In Admin, name one {PROJECT}.")
    return projects[0] if projects else Project(name=PROJECT)


def _keep_a_copy(page: str, folder: Path) -> Path:
    """A page that was edited in Admin exists nowhere else."""
    copy = folder / f"page-until-{datetime.now(UTC):%Y%m%d-%H%M%S}.html"
    unfinished = copy.with_suffix(".part")
    unfinished.write_bytes(page.encode())
    return unfinished.replace(copy)
