"""Run Turkle for one contest, on this computer only.

Turkle's package is a Django app without a site around it. This is the smallest site that will do. All that it
stores is in the contest's folder, so it can be stopped and started again.
"""

import argparse
import csv
import secrets
import sys
from contextlib import suppress
from pathlib import Path

import django
from django.conf import settings
from django.core.management import call_command
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.urls import URLPattern, URLResolver, include, path

LOOPBACK = "127.0.0.1"
ORGANIZER = "organizer"

# Django looks for this name. It is filled in once the apps are loaded, as are the imports that need them.
urlpatterns: list[URLPattern | URLResolver] = []


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the contest's folder, with the photographs in photos/")
    parser.add_argument("--judges", type=int, default=5, help="how many accounts to have (default: 5)")
    parser.add_argument("--port", type=int, default=8000, help="0 takes any free one (default: 8000)")
    parser.add_argument(
        "--template", type=Path, help="the page from now on (default: the contest's own, at first task.html)"
    )
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")
    if arguments.template and not arguments.template.is_file():
        parser.error(f"{arguments.template} is not a file")
    if sys.version_info >= (3, 14) and django.VERSION < (5, 2):
        parser.error("Turkle needs Django 4.2, whose admin pages fail on this Python: use 3.13 or older")

    server = listen(arguments.port)  # first, so that a second start leaves a running contest as it is
    configure(arguments.folder.resolve())
    add_routes()
    call_command("migrate", verbosity=0)
    accounts = arguments.folder / "accounts.csv"
    add_accounts(accounts, arguments.judges)
    from question import settle_question

    settle_question(arguments.template, arguments.folder, ORGANIZER)
    serve(server, accounts)


def configure(folder: Path) -> None:
    database = folder / "turkle.sqlite3"
    database.touch(mode=0o600)
    key = folder / "secret_key"  # kept, so that a restart logs nobody out
    if not key.exists():
        key.touch(mode=0o600)
        key.write_text(secrets.token_urlsafe(50))
    settings.configure(
        SECRET_KEY=key.read_text(),
        ALLOWED_HOSTS=[LOOPBACK, "localhost"],
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": database}},
        DEFAULT_AUTO_FIELD="django.db.models.AutoField",
        INSTALLED_APPS=[
            "turkle",  # first, so that its templates replace the admin's
            "django.contrib.admin",
            "django.contrib.auth",
            "django.contrib.contenttypes",
            "django.contrib.messages",
            "django.contrib.sessions",
            "django.contrib.staticfiles",
            "djaa_list_filter2",
            "guardian",
        ],
        MIDDLEWARE=[
            "django.contrib.sessions.middleware.SessionMiddleware",
            "django.middleware.common.CommonMiddleware",
            "django.middleware.csrf.CsrfViewMiddleware",
            "django.contrib.auth.middleware.AuthenticationMiddleware",
            "django.contrib.messages.middleware.MessageMiddleware",
        ],
        AUTHENTICATION_BACKENDS=[
            "django.contrib.auth.backends.ModelBackend",
            "guardian.backends.ObjectPermissionBackend",
        ],
        TEMPLATES=[
            {
                "BACKEND": "django.template.backends.django.DjangoTemplates",
                "DIRS": [Path(__file__).with_name("templates")],
                "APP_DIRS": True,
                "OPTIONS": {
                    "context_processors": [
                        "django.template.context_processors.request",
                        "django.contrib.auth.context_processors.auth",
                        "django.contrib.messages.context_processors.messages",
                        "turkle.utils.turkle_vars",
                    ]
                },
            }
        ],
        # Show what goes wrong, but not every request.
        LOGGING={
            "version": 1,
            "handlers": {"terminal": {"class": "logging.StreamHandler"}},
            "loggers": {
                "django.request": {"handlers": ["terminal"], "level": "WARNING"},
                "django.server": {"level": "CRITICAL"},
            },
        },
        ROOT_URLCONF=__name__,
        STATIC_URL="/static/",
        LOGIN_URL="login",
        LOGIN_REDIRECT_URL="index",
        LOGOUT_REDIRECT_URL="index",
        USE_TZ=True,
        TIME_ZONE="UTC",
        TURKLE_ANONYMOUS_TASKS=False,  # a score must have a worker, or no bias can be estimated
        TURKLE_AUTO_ACCEPT_DEFAULT=False,  # the next task may hold the same items
        PHOTOS=folder / "photos",
    )
    django.setup()


def add_routes() -> None:
    import judging
    import photographs
    from django.contrib import admin
    from django.contrib.admin.views.decorators import staff_member_required
    from django.contrib.auth.decorators import login_required

    assignment = "task/<int:task_id>/assignment"
    urlpatterns.extend(
        [
            # These four are Turkle's own addresses, and the first match wins.
            path("batch/<int:batch_id>/accept_next_task/", judging.accept_next_task),
            path("batch/<int:batch_id>/accept_task/<int:task_id>/", judging.accept_task),
            path(f"{assignment}/<int:task_assignment_id>/", judging.task_with_receipt),
            path(f"{assignment}/iframe/<int:task_assignment_id>/", judging.form_that_keeps_answers),
            path("", include("turkle.urls")),
            path("", include("django.contrib.auth.urls")),
            path("admin/", admin.site.urls),
            path("photos/<path:item>", login_required(photographs.photograph)),
            path("batch/<int:batch_id>/items/", staff_member_required(photographs.items), name="batch_items"),
        ]
    )


def add_accounts(listing: Path, judges: int) -> None:
    """Make the accounts that are missing, and add their passwords to the listing."""
    from django.contrib.auth.models import User

    listing.touch(mode=0o600)
    with listing.open("a", newline="", encoding="utf-8") as file:
        for name in [ORGANIZER, *(f"judge{number + 1}" for number in range(judges))]:
            if not User.objects.filter(username=name).exists():
                password = secrets.token_hex(8)
                create = User.objects.create_superuser if name == ORGANIZER else User.objects.create_user
                create(name, password=password)
                csv.writer(file).writerow([name, password])


def listen(port: int) -> ThreadedWSGIServer:
    try:
        return ThreadedWSGIServer((LOOPBACK, port), WSGIRequestHandler)
    except (OSError, OverflowError) as error:
        sys.exit(f"Cannot listen on port {port} ({error}). Choose another with --port.")


def serve(server: ThreadedWSGIServer, accounts: Path) -> None:
    from django.contrib.staticfiles.handlers import StaticFilesHandler
    from django.core.handlers.wsgi import WSGIHandler

    server.set_app(StaticFilesHandler(WSGIHandler()))
    print(f"Turkle is at http://{LOOPBACK}:{server.server_port}/", flush=True)
    print(f"The names and passwords are in {accounts}. Press Ctrl+C to stop.", flush=True)
    with server, suppress(KeyboardInterrupt):
        server.serve_forever()


if __name__ == "__main__":
    main()
