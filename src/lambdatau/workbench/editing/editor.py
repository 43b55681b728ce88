"""Answers the editor's page: it makes each edit, saves, and works out the figures."""

import threading
from collections.abc import Mapping
from contextlib import suppress
from secrets import token_hex, token_urlsafe

from lambdatau.analyses.run import Options
from lambdatau.errors import InputError, LambdatauError, LimitError, Problem
from lambdatau.formats.yaml.nodes import Node, normalised, to_python
from lambdatau.report.study_model import event_notes, gate_note, marked_in
from lambdatau.report.verdict import verdict_of
from lambdatau.report.warning_list import assumptions
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.study.changes import Changes, as_setting
from lambdatau.study.decisions.combinations import alternatives_of, changes_of
from lambdatau.study.gate_figures import gate_figures, main_figures
from lambdatau.study.loading.items import section_of
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import load_study
from lambdatau.study.loading.origin import merge_files, with_changes
from lambdatau.study.opening import with_decisions_checked
from lambdatau.workbench.editing.comparison import as_alternative
from lambdatau.workbench.editing.draft import Draft, Files, digest, in_place_of_the_disk
from lambdatau.workbench.editing.edits import COMMANDS, Edit, refuse
from lambdatau.workbench.editing.outline import Outline
from lambdatau.workbench.editing.view import problem_views, study_view
from lambdatau.workbench.watch import FileWatcher
from lambdatau.workbench.what_if import Picks

Answer = dict[str, object]
_SECONDS_FOR_GATES, _SECONDS_FOR_VERDICT = 10, 60


class _Version:
    """The study with one set of files, read once."""

    def __init__(self, draft: Draft, files: Files, changes: Changes) -> None:
        self.files, self.stamp, self._changes = files, token_hex(8), changes
        self.outline: Outline | None = None
        self.errors: list[Problem] = []
        self.study: LoadedStudy | None = None
        self._lock, digests = threading.Lock(), {}
        try:
            with in_place_of_the_disk(files):
                (raw_study, self._origin), errors, _ = merge_files(draft.path, None, ())
            self.errors, digests = [*errors], self._origin.digests
            self.outline = Outline(raw_study, draft.data(files) if files else {})
        except InputError as error:
            self.errors = [*error.problems]
        self._is_loaded = not self.outline
        self.watch = FileWatcher({file: d for file, d in digests.items() if file not in files})

    def load(self) -> LoadedStudy | None:
        """None if it has `errors`."""
        with self._lock, in_place_of_the_disk(self.files):
            if self.outline and not self._is_loaded:
                raw_study, errors, _ = with_changes(self.outline.raw_study, self._changes)
                try:
                    study = load_study(raw_study, self._origin, [*self.errors, *errors])
                    self.study = with_decisions_checked(study)
                except InputError as error:
                    self.errors = [*error.problems]
                except LimitError as error:
                    self.errors = [Problem(str(error).removesuffix("."))]
                self._is_loaded = True
        return self.study


class Editor:
    def __init__(self, path: str, changes: Changes = (), seed: int = 0) -> None:
        self.token = token_urlsafe(16)
        self.draft, self._changes, self._seed = Draft(path), changes, seed
        self._lock = threading.RLock()
        self._version = _Version(self.draft, self.draft.files, changes)
        self._at_work: DiagramCache | None = None

    def state(self, stamp: str = "") -> Answer:
        """The study is left out if the page has it already. With no edits, it follows the disk."""
        with self._lock:
            draft, disk = self.draft, self.draft.on_disk()
            if disk and disk != draft.saved and (not draft.unsaved or disk == draft.files):
                draft.start_from(disk, disk)
            if draft.files is not self._version.files or self._version.watch.stale():
                if self._at_work:  # on figures that nobody wants now
                    self._at_work.resources.set_stopped(True)
                self._version = _Version(draft, draft.files, self._changes)
            version = self._version
            answer: Answer = {
                "stamp": version.stamp,
                "file": draft.path,
                "unsaved": draft.unsaved,
                "changed_on_disk": disk != draft.saved,
                "can_undo": bool(draft.earlier),
                "can_redo": bool(draft.later),
                "changes": [as_setting(path, value) for path, value in self._changes],
            }
            if stamp != version.stamp:
                answer["study"] = study_view(version.outline or Outline({}, {}))
            return answer

    def edit(self, stamp: str, command: str, arguments: Mapping[str, Node]) -> Answer:
        with self._lock:
            outline = self._outline_at(stamp, needed=command not in ("undo", "redo"))
            if command in ("undo", "redo"):
                getattr(self.draft, command)()
                return self.state(stamp) | {"done": "Undone." if command == "undo" else "Redone."}
            if command not in COMMANDS:
                refuse(f"there is no command '{command}'", "Load the page again.")
            edit = Edit(outline)
            getattr(edit, command)(**arguments)
            edit.finish()
            files = self.draft.proposed(edit.files)
            if command == "rename":  # a use that was missed, or a word taken for one, is an error
                self._check_no_worse(
                    files,
                    "A table or another file may know it by its old name. Rename it there too, by "
                    "hand.",
                )
            self.draft.take(files)
            return self.state(stamp) | {"done": edit.done.strip(), "selected": edit.selected}

    def save(self, choice: str = "", seen: str = "") -> Answer:
        """If the files have changed, the user must choose, having `seen` that version of them."""
        with self._lock:
            draft, disk = self.draft, self.draft.on_disk()
            if disk != draft.saved and draft.unsaved:
                both, clashes = draft.merged_with(disk)
                if seen != digest(disk) or choice not in (
                    "theirs",
                    "mine",
                    *(() if clashes else ["both"]),
                ):
                    return self.state() | {"conflict": {"seen": digest(disk), "clashes": clashes}}
                if choice == "mine":
                    edited = {f: c for f, c in draft.files.items() if c != draft.saved.get(f)}
                    both = {**draft.files, **disk, **edited}
                draft.start_from(disk, (disk or draft.files) if choice == "theirs" else both)
                if choice == "theirs":
                    return self.state() | {"done": "Loaded the files as they are on disk."}
            draft.save()
            return self.state(self._version.stamp) | {"done": f"Saved {draft.path}."}

    def keep_edits(self, stamp: str, name: str, cost: Mapping[str, str]) -> Answer:
        """The edits since the last save become an alternative, and the study is as it was."""
        with self._lock:
            self._outline_at(stamp)
            if not (saved := self.draft.saved):
                refuse("there is no saved study to compare with", "Save it first.")
            changes = as_alternative(self.draft.data(saved), self.draft.data())
            return self._with_alternative(saved, name, cost, changes)

    def keep_picks(self, picks: Picks, name: str, cost: Mapping[str, str]) -> Answer:
        """A what-if from the report's page becomes an alternative, and is saved."""
        with self._lock:
            self.state()
            if self.draft.unsaved:
                refuse("the editor has changes that are not saved", "Save or undo them first.")
            if not (study := self._version.load()):
                raise InputError(*self._version.errors)
            known = alternatives_of(study)
            picked = changes_of([known[each] for each in picks.alternatives if each in known])
            changes, additions = (to_python(dict(each)) for each in picked)
            changes |= {path: normalised(text) for path, text in picks.values}
            if picks.failed:
                changes["failed"] = [*map(str, study.system_model.failed), *picks.failed]
            parts = {key: each for key, each in (("set", changes), ("add", additions)) if each}
            if not parts:
                refuse("there are no changes to keep", "Change a value first.")
            answer = self._with_alternative(self.draft.files, name, cost, parts)
            return answer | self.save()

    def _with_alternative(
        self, base: Files, name: str, cost: Mapping[str, str], changes: Mapping[str, Node]
    ) -> Answer:
        data, name = self.draft.data(base), normalised(name).strip()
        if not data:
            refuse("this model has no place for alternatives", "Convert it to a YAML study first.")
        if not name or any(name in section_of(each, "alternatives") for each in data.values()):
            refuse("the alternative needs a name of its own", "Choose another.")
        costs = {
            key: cost[key].strip() for key in ("initial", "yearly") if cost.get(key, "").strip()
        }
        if not costs:
            refuse("the alternative has no cost", "Give one; 0 is allowed.")
        file = next((f for f in data if section_of(data[f], "alternatives")), self.draft.path)
        listed = section_of(data[file], "alternatives") | {name: {"cost": costs, **changes}}
        files = self.draft.proposed({file: data[file] | {"alternatives": listed}}, base)
        if not (version := _Version(self.draft, files, self._changes)).load():
            raise InputError(*(each._replace(place=None) for each in version.errors))
        self.draft.take(files)
        return self.state() | {"done": f"Kept the changes as the alternative {name}."}

    def _outline_at(self, stamp: str, *, needed: bool = True) -> Outline:
        if self.state(stamp)["stamp"] != stamp:
            refuse("the study has changed meanwhile", "Look at it as it is now, and try again.")
        if needed and not self._version.outline:
            refuse("the files cannot be read", "Mend them in a text editor first.")
        return self._version.outline or Outline({}, {})

    def _check_no_worse(self, files: Files, remedy: str) -> None:
        now, then = self._version, _Version(self.draft, files, self._changes)
        now.load()
        if not then.load() and len(then.errors) > len(now.errors):
            refuse(f"that would lead to an error: {then.errors[-1].message}", remedy)

    def figures(self) -> Answer:
        """What the drawing shows in each box, or else the errors."""
        version, cache = self._start()
        answer: Answer = {"stamp": version.stamp}
        if not (study := version.load()):
            return answer | {"errors": problem_views(version.errors, version.outline)}
        names = [
            name for name, each in study.analyses.items() if each.section in ("gates", "blocks")
        ]
        notes = event_notes(study)
        for group, _, members in study.system_model.tree.groups:
            for unit in members:
                own = notes.get(unit) or notes.get(f"{unit} alone")
                notes[unit] = f"{f'alone: {own}, ' if own else ''}plus the common cause {group}"
        try:
            figures = gate_figures(study, names, _SECONDS_FOR_GATES, self._seed, cache)
        except LambdatauError as error:
            return answer | {"errors": problem_views([Problem(str(error))], None)}
        notes |= {name: gate_note(each) for name, each in figures.items()}
        return answer | {"notes": [*notes.items()], "errors": []}

    def verdict(self) -> Answer:
        """The requirements, the assumptions and the leading path, which take longer."""
        version, cache = self._start()
        answer: Answer = {"stamp": version.stamp}
        if not (study := version.load()):
            return answer
        with suppress(LambdatauError):
            options = Options(seed=self._seed)
            results = main_figures(study, _SECONDS_FOR_VERDICT, options, cache)
            tree, time = study.system_model.tree, study.settings.mission_time
            when = "in the long run" if time is None else f"at {time:g} h"
            return answer | {
                "verdict": [(note.text, note.urgent) for note in verdict_of(results)],
                "assumptions": assumptions(results._warnings, 5),
                "warnings": problem_views(results._warnings, version.outline),
                "legend": f"Q is the unavailability {when}, and ω the frequency. They are exact "
                "unless marked ≤ or ≈. Red boxes are the leading cut set and its path.",
                "marked": [*marked_in(tree, results)],
            }
        return answer | {"verdict": [("The verdict takes longer: see the report.", True)]}

    def _start(self) -> tuple[_Version, DiagramCache]:
        with self._lock:
            self._at_work = DiagramCache()
            return self._version, self._at_work
