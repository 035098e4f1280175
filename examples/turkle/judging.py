"""What the site adds to Turkle's pages for a judge, whatever the project's template."""

import hashlib
import threading
from collections.abc import Callable

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from turkle import views
from turkle.models import TaskAssignment

View = Callable[..., HttpResponse]

_accepting = threading.Lock()  # the two requests of a double tap are served at once


def accept_next_task(request: HttpRequest, batch_id: int) -> HttpResponse:
    return _one_task_at_a_time(views.accept_next_task, request, batch_id)


def accept_task(request: HttpRequest, batch_id: int, task_id: int) -> HttpResponse:
    return _one_task_at_a_time(views.accept_task, request, batch_id, task_id=task_id)


def _one_task_at_a_time(accept: View, request: HttpRequest, batch_id: int, **task: int) -> HttpResponse:
    """Turkle has no setting for this, and hides a task from everyone else while somebody holds it."""
    with _accepting:
        held = _assignments_of(request).filter(task__batch=batch_id, completed=False).first()
        if held is None or not held.task.batch.available_for(request.user):
            return accept(request, batch_id, **task)
    messages.info(request, "This task is yours. Send it or return it before you take another.")
    return redirect("task_assignment", held.task_id, held.id)


def task_with_receipt(request: HttpRequest, task_id: int, task_assignment_id: int) -> HttpResponse:
    response = views.task_assignment(request, task_id, task_assignment_id)
    if request.method == "POST":
        if _assignments_of(request).filter(id=task_assignment_id, completed=True).exists():
            messages.success(request, "Your scores have arrived. Thank you.")
        else:
            messages.error(request, "Your scores were not saved. Please tell the organizer.")
    return response


def form_that_keeps_answers(request: HttpRequest, task_id: int, task_assignment_id: int) -> HttpResponse:
    response = views.task_assignment_iframe(request, task_id, task_assignment_id)
    if held := _assignments_of(request).filter(id=task_assignment_id).first():
        # An answer must not reappear under another question, or in another contest at this address.
        identity = f"{held.id} {held.created_at} {held.task.batch.project.html_template}"
        key = hashlib.sha256(identity.encode()).hexdigest()
        response.write(render_to_string("keep_answers.html", {"key": key}))
    return response


def _assignments_of(request: HttpRequest) -> QuerySet[TaskAssignment]:
    return TaskAssignment.objects.filter(assigned_to=request.user.id)
