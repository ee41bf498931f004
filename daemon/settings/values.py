"""The ways in which people spell values, as pydantic types for the schema.

The loader hands over every scalar as the text that was typed, so YAML's own guesses (`no` is false, `0640` is octal,
`1:30` is ninety) never apply. Each type here also takes its own finished value.
"""

import difflib
import os
import re
import shlex
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from scanwright.engine.errors import EngineError
from scanwright.engine.language.catalogue import parse_languages, spell_languages

_SECONDS_IN = {"": 1.0, "ms": 0.001, "s": 1.0, "sec": 1.0, "second": 1.0, "m": 60.0, "min": 60.0, "minute": 60.0}
_SECONDS_IN |= {"h": 3600.0, "hour": 3600.0}
_VARIABLE = re.compile(r"\$(?:(\w+)|\{(\w+)\})")


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True)


def fold(word: str) -> str:
    """Return one spelling for keys and choices that differ in letter case, separators or side of the Atlantic."""
    plain = unicodedata.normalize("NFKC", word).casefold()
    return re.sub(r"[\s_-]+", "", plain).replace("color", "colour").replace("gray", "grey")


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown word: the nearest known one, or else all of them."""
    spellings = {fold(name): name for name in known}
    nearest = difflib.get_close_matches(fold(word), spellings, n=1)
    return f"did you mean `{spellings[nearest[0]]}`?" if nearest else f"use one of: {', '.join(spellings.values())}"


def choice(*names: str, **synonyms: str) -> BeforeValidator:
    """Return a validator, as in `Annotated[Literal["grey", "colour"], choice("grey", "colour", greyscale="grey")]`."""
    meanings = {fold(name): name for name in names} | {fold(word): name for word, name in synonyms.items()}

    def choose(value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError(f"give one of: {', '.join(names)}")
        if fold(value) not in meanings:
            raise ValueError(f"`{value}` is not known; {suggestion(value, names)}")
        return meanings[fold(value)]

    return BeforeValidator(choose)


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _split(value: Any) -> Any:
    return [word for word in re.split(r"[\s,;+]+", value) if word] if isinstance(value, str) else value


ONE_OR_MANY = BeforeValidator(_as_list)
"""For `Annotated[tuple[X, ...], ONE_OR_MANY]`: one value may stand for a list of one."""
WORD_LIST = BeforeValidator(_split)
"""Likewise for lists of single words, which may also be written `pdf, txt` or `pdf+txt`."""


def _resolution(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if not (match := re.fullmatch(r"(\d+)(?:\.0+)?\s*(?:dpi|ppi)?", value.strip(), re.IGNORECASE)):
        raise ValueError(f"`{value}` is not a resolution; write it like `300` or `300dpi`")
    return int(match[1])


def _seconds(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*(ms|[a-z]+?|)s?", value.strip().lower())
    if not match or match[2] not in _SECONDS_IN:
        raise ValueError(f"`{value}` is not a length of time; write it like `30`, `30s` or `2min`")
    return float(match[1]) * _SECONDS_IN[match[2]]


def _file_mode(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if not (match := re.fullmatch(r"(?:0o?)?([0-7]{3})", value.strip(), re.IGNORECASE)):
        raise ValueError(f"`{value}` is not a file mode; write three octal digits, like `640`")
    return int(match[1], 8)


def _variable(match: re.Match[str]) -> str:
    name = match[1] or match[2]
    if name not in os.environ:
        raise ValueError(f"the variable ${name} is not set; set it, or write the path out")
    return os.environ[name]


def _path(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path) or not str(value).strip() or "\0" in str(value):
        raise ValueError("give one path, like `~/Scans`")
    if isinstance(value, str):
        if re.match(r"(\w+://|\\\\|[A-Za-z]:\\)", value):
            raise ValueError(f"`{value}` is not a path on this machine; mount the share and give its mount point")
        value = _VARIABLE.sub(_variable, value.strip())
    try:
        path = Path(value).expanduser()
    except RuntimeError:
        raise ValueError(f"the home folder in `{value}` is not known; write the path out") from None
    # A daemon's working folder means nothing to its user, so a relative path starts at the settings file.
    return (info.context or {}).get("folder", Path.cwd()) / path


def _languages(value: Any) -> str:
    if not all(isinstance(name, str) for name in _as_list(value)):
        raise ValueError("give languages like `eng`, `eng+deu` or `[eng, deu]`")
    try:
        return "+".join(spell_languages(parse_languages(_as_list(value))))
    except EngineError as error:
        raise ValueError(str(error)) from None


def _command(value: Any) -> Any:
    return shlex.split(value) if isinstance(value, str) else value


def _usb_id(value: Any) -> str:
    if not (match := re.fullmatch(r"(?:0x)?([0-9a-f]{1,4})", str(value).strip().lower())):
        raise ValueError(
            f"`{value}` is not a USB id; write four hexadecimal digits as `lsusb` prints them, like `04a9`"
        )
    return match[1].zfill(4)


def _whole_number(value: Any) -> Any:
    return int(value, 16) if isinstance(value, str) and re.fullmatch(r"0[xX][0-9a-fA-F]+", value) else value


Resolution = Annotated[int, BeforeValidator(_resolution)]
Seconds = Annotated[float, BeforeValidator(_seconds)]
Duration = Annotated[Seconds, Field(gt=0, le=86_400)]
FileMode = Annotated[int, BeforeValidator(_file_mode)]
UserPath = Annotated[Path, BeforeValidator(_path)]
"""Absolute, with `~` and variables expanded."""
Languages = Annotated[str, BeforeValidator(_languages)]
"""Three-letter codes and folders of packs, joined by `+`, or `auto`."""
Command = Annotated[tuple[str, ...], BeforeValidator(_command)]
"""A program and its arguments: a list, or one line that is split as a shell would, though none is run."""
UsbId = Annotated[str, BeforeValidator(_usb_id)]
"""Four lower-case hexadecimal digits, as `lsusb` prints them."""
WholeNumber = Annotated[int, BeforeValidator(_whole_number)]
"""Decimal, or hexadecimal after `0x`."""
