"""Finding and reading the settings file. Every fault is a `SettingsError` with the file, the line and what to try."""

import contextlib
import difflib
import os
import re
import typing
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings.exposure import check_exposure
from scanwright.daemon.settings.schema import SETTINGS_VERSION, Settings
from scanwright.daemon.settings.text_files import TextFileError, read_text
from scanwright.daemon.settings.values import fold, suggestion
from scanwright.daemon.settings.yaml_tree import Entry, LineError, Section, Value, parse
from scanwright.engine.errors import EngineError
from scanwright.engine.language.catalogue import Language, parse_languages

SYSTEM_SETTINGS = Path("/etc/scanwright/settings.yaml")
_MOST_BYTES = 1 << 20
_OTHER_WORDS = {"dpi": "resolution", "lang": "language", "scanner": "device", "host": "address", "password": "token"}
_OTHER_WORDS |= dict.fromkeys(["dir", "directory", "path"], "folder")
"""Keys that people guess, and that are not near the right one in spelling."""

Place = tuple[str | int, ...]


def usual_places() -> list[Path]:
    home = os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config")  # noqa: PTH111 (never raises)
    own = Path(home, "scanwright/settings.yaml")
    return [own, own.with_suffix(".yml"), SYSTEM_SETTINGS]


def find_settings(path: Path | None = None) -> Path | None:
    """Return the file named here or by SCANWRIGHT_CONFIG, even if it is missing; else the first usual one there is."""
    if named := path or os.environ.get("SCANWRIGHT_CONFIG"):
        return Path(os.path.expanduser(named))  # noqa: PTH111
    return next((place for place in usual_places() if os.path.lexists(place)), None)


def load_settings(path: Path | None = None) -> Settings:
    """Load the settings. With no file named and none in a usual place, every setting has its default."""
    file = find_settings(path)
    try:
        text = read_text(file, _MOST_BYTES, _languages_named) if file else ""
        return _Reading(file.absolute().parent if file else Path.cwd()).settings(parse(text))
    except TextFileError as error:
        closed = file == SYSTEM_SETTINGS and isinstance(error.__cause__, PermissionError)
        advice = "; use sudo, or run `sudo adduser $USER scanwright` and log in again" if closed else ""
        raise SettingsError(f"{error}{advice}") from error
    except LineError as error:
        raise SettingsError(f"{file}, line {error.line}: {error}" if file else str(error)) from error


def _languages_named(data: bytes) -> list[Language]:
    """Return the languages of all profiles, from the part of a file that every code page reads alike.

    Faults are reported later.
    """

    def named(value: Value) -> Iterator[Language]:
        for entry in _entries(value):
            if fold(entry.key) != "language" or isinstance(entry.value, Section):
                yield from named(entry.value)
                continue
            for name in entry.value if isinstance(entry.value, list) else [entry.value]:
                with contextlib.suppress(EngineError):
                    yield from parse_languages(str(name))

    # The second byte of an East Asian character may be a backslash or a bracket.
    plain = re.sub(rb"[\x80-\xff][@-~]?", b"x", data).decode()
    return list(named(parse(re.sub(r"[\0-\x08\x0e-\x1f\x7f]", "", plain))))


class _Reading:
    """Walks the file and the schema together, putting keys into the schema's spelling and noting their lines."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lines: dict[Place, int] = {(): 1}

    def settings(self, tree: Value) -> Settings:
        _check_version(tree)
        given = self._plain(tree, Settings, ()) or {}
        try:
            settings = Settings.model_validate(given, context={"folder": self._folder})
        except ValidationError as error:
            raise self._explained(error.errors()[0]) from error
        try:
            check_exposure(settings.web)
        except SettingsError as error:
            raise LineError(self._lines.get(("web", "address"), 1), str(error)) from error
        return settings

    def _plain(self, value: Value, kind: Any, place: Place) -> Any:
        holds_keys = _is_model(kind) or typing.get_origin(kind) is dict
        if holds_keys and isinstance(value, Section):
            return self._keys(value, kind, place)
        if value is None or (value == "~" and kind is not Path):
            return None
        if holds_keys:
            example = f", like `{next(iter(kind.model_fields))}: ...`" if _is_model(kind) else ""
            subject = f"`{_dotted(place)}` takes indented" if place else "settings are"
            raise LineError(self._lines[place], f"{subject} `key: value` lines{example}; a space must follow the colon")
        if isinstance(value, Section):
            raise LineError(self._lines[place], f"`{_dotted(place)}` takes a value, and no keys; put braces in quotes")
        if isinstance(value, list):
            self._lines |= {(*place, index): self._lines[place] for index in range(len(value))}
            return [self._plain(item, Path, (*place, index)) for index, item in enumerate(value) if item is not None]
        return value

    def _keys(self, section: Section, kind: Any, place: Place) -> dict[str, Any]:
        given: dict[str, Any] = {}
        for merged in reversed(section.merged):
            given |= self._keys(merged, kind, place)
        seen: dict[str, int] = {}
        for entry in section.entries:
            name, inner = _field(entry, kind, place) if _is_model(kind) else (entry.key, typing.get_args(kind)[1])
            if name in seen:
                raise LineError(entry.line, f"duplicate key `{entry.key}`, first on line {seen[name]}; keep one")
            seen[name] = self._lines[(*place, name)] = entry.line
            if (value := self._plain(entry.value, inner, (*place, name))) is not None:
                given[name] = value
            elif _is_model(inner) and not _is_model(kind):
                given[name] = {}  # a profile that changes nothing still exists
        return given

    def _explained(self, fault: Mapping[str, Any]) -> LineError:
        message = fault["msg"].removeprefix("Value error, ")
        place: Place = self._key_quoted_in(message, fault["loc"])
        while place not in self._lines:
            place = place[:-1]
        if fault["type"] != "value_error":
            subject = f"`{fault['input']}`" if isinstance(fault["input"], str | int | float) else "it"
            message = _PLAINER.get(fault["type"], message).replace("Input", subject, 1)
        if fault["type"] == "missing":
            message = f"`{fault['loc'][-1]}` is missing"
        named = _dotted(place or fault["loc"])
        return LineError(self._lines[place], f"{named}: {message}" if named else message)

    def _key_quoted_in(self, message: str, section: Place) -> Place:
        """Return the place of a fault.

        A rule that spans several keys is reported for their section, but its message quotes the key at fault.
        """
        inside = (place for place in self._lines if place and place[:-1] == section)
        return next(
            (place for place in inside if f"`{place[-1]}`" in message or f"the {place[-1]} " in message), section
        )


_PLAINER = {
    "bool_parsing": "Input is neither `true` nor `false`",
    "int_parsing": "Input is not a whole number",
    "too_short": "give at least one value",
    **dict.fromkeys(["string_type", "int_type", "float_type", "bool_type"], "give one value, not a list"),
}


def _check_version(tree: Value) -> None:
    """Before all else, since a later release's keys would be reported as misspelt."""
    for entry in _entries(tree):
        version = str(entry.value)
        if fold(entry.key) == "version" and version.isdecimal() and float(version) > SETTINGS_VERSION:
            raise LineError(entry.line, f"these settings are of version {version}, for a later release; upgrade")


def _entries(value: Value) -> list[Entry]:
    return list(value.entries) if isinstance(value, Section) else []


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and not typing.get_origin(kind) and issubclass(kind, BaseModel)


def _field(entry: Entry, model: type[BaseModel], place: Place) -> tuple[str, Any]:
    for name, field in model.model_fields.items():
        if fold(name) == fold(entry.key):
            return name, field.annotation
    under = f" under `{_dotted(place)}`" if place else ""
    raise LineError(entry.line, f"unknown setting `{entry.key}`{under}; {_advice(entry.key, model)}")


def _advice(key: str, model: type[BaseModel]) -> str:
    if fold(f"{key}_file") in map(fold, model.model_fields):
        return f"put the secret into a file of its own, and name that under `{key}_file`"
    word = _OTHER_WORDS.get(fold(key), fold(key).rpartition(".")[2])
    elsewhere = {place: fold(place[-1]) for place in _places(Settings) if place[-1] not in model.model_fields}
    here = [fold(name) for name in model.model_fields]
    nearest = difflib.get_close_matches(word, [*here, *elsewhere.values()], n=1)
    if not nearest or nearest[0] in here:
        return suggestion(word if nearest else key, model.model_fields)
    *sections, name = next(place for place, spelling in elsewhere.items() if spelling == nearest[0])
    return f"did you mean `{name}`, which belongs " + (f"under `{sections[0]}:`?" if sections else "at the top level?")


def _places(model: Any) -> Iterator[tuple[str, ...]]:
    for name, field in model.model_fields.items():
        yield (name,)
        if _is_model(field.annotation):
            yield from ((name, *place) for place in _places(field.annotation))


def _dotted(place: Place) -> str:
    return ".".join(part.rstrip("_") for part in place if isinstance(part, str))
