"""What ``make book``, ``make html``, ``make refresh`` and ``make figure`` do."""

import json

from . import BuildError, notebooks, parameters, render, rerun
from .execute import execute, running_kernel
from .project import SETTINGS, Project
from .schedule import all_up_to_date


def book(project: Project) -> None:
    read = {path: notebooks.read(path) for path in project.notebooks()}
    for path, notebook in read.items():
        if json.dumps(parameters.defaults(notebook)) != json.dumps(project.settings().get(path.stem)):
            raise BuildError(
                f"the parameters of {path.stem} are not those in {SETTINGS}. To make them the book's, run "
                f"`make refresh FIG={path.stem}`; to try others, use `make figure`"
            )
    executed = {path.stem: notebook for path, notebook in all_up_to_date(project, read)}
    print(f"Open {render.book(project, executed).as_uri()}")


def html(project: Project) -> None:
    stored = {path.stem: notebooks.read(path) for path in project.notebooks()}
    for name, notebook in stored.items():
        if not notebooks.has_run(notebook):
            raise BuildError(f"{name} has cells without stored outputs: run `make refresh FIG={name}`")
    print(f"Open {render.book(project, stored).as_uri()}")


def refresh(project: Project, name: str) -> None:
    paths = [project.find(each) for each in name.split()] or project.notebooks()
    before = {path: path.read_bytes() for path in paths}
    read = {path: notebooks.read(path) for path in paths}
    project.record_settings({path.stem: parameters.defaults(notebook) for path, notebook in read.items()})
    for path, executed in all_up_to_date(project, read, force=True):
        if path.read_bytes() != before[path]:
            raise BuildError(f"{path.name} was edited while it ran, so its outputs were not stored")
        notebooks.write(path, executed)


def figure(project: Project, name: str, settings: str, out: str = "") -> None:
    path = project.find(name)
    notebook = notebooks.read(path)
    notebook = parameters.apply(notebook, parameters.parse(settings, parameters.defaults(notebook)))
    target = rerun.folder(project, path.stem, out)
    stored = {path.stem: notebooks.read(path) for path in project.notebooks()}
    with running_kernel(path.parent, originals=True) as kernel:
        rerun.save(project, execute(notebook, path, kernel), stored, target)
    for file in sorted(target.glob(f"{path.stem}*.*")):
        print(f"Wrote {file.relative_to(project.root) if file.is_relative_to(project.root) else file}")
    print(f"Open {(target / f'{path.stem}.html').as_uri()}")
