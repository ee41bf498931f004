"""YAML as plain text values, with the line of each.

No scalar is given a type here. That is left to the schema, which knows that `no` is a language and `0640` a file
mode. Only a missing value and `null` are told apart, as None; a lone `~` may be the home folder.
"""

import re
from dataclasses import dataclass, field
from typing import TypeAlias

import yaml

_MOST_VALUES = 20_000
"""Far more than any station's settings hold; it stops aliases that multiply or contain themselves."""
_MERGE = "tag:yaml.org,2002:merge"
_NULL = "tag:yaml.org,2002:null"
_WORD_PROCESSED = str.maketrans(dict.fromkeys("\u00a0\u2007\u202f\u3000", " ") | {"\u200b": ""})
_CURLY_QUOTED = re.compile(r"[“„](.*)[”“]|[‘‚](.*)[’‘]")


class LineError(Exception):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


@dataclass
class Entry:
    key: str
    line: int
    value: "Value"


@dataclass
class Section:
    entries: list[Entry] = field(default_factory=list)
    merged: list["Section"] = field(default_factory=list)
    """Those named after `<<`, whose keys apply unless given again."""


Value: TypeAlias = "Section | list[Value] | str | None"


def parse(text: str) -> Value:
    text = text.translate(_WORD_PROCESSED)
    # YAML lets a tab stand beside a value, though PyYAML does not; only as indentation is it ambiguous.
    text = re.sub(r"(?m)(?<=:)[ \t]*\t|\t[ \t]*(?=#|$)", " ", text)
    try:
        documents = [node for node in yaml.compose_all(text, yaml.SafeLoader) if node.value != ""]
        if len(documents) > 1:
            raise LineError(documents[1].start_mark.line, "`---` starts a second document here; remove it")
        return _Walk().value(documents[0]) if documents else None
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text.split("\n")) from error
    except yaml.reader.ReaderError as error:
        raise LineError(text.count("\n", 0, error.position) + 1, "an unprintable character; remove it") from error
    except RecursionError:
        raise LineError(1, "values are nested too deeply, or an alias contains itself") from None


class _Walk:
    def __init__(self) -> None:
        self._values = 0

    def value(self, node: yaml.Node) -> Value:
        self._values += 1
        if self._values > _MOST_VALUES:
            raise LineError(node.start_mark.line + 1, f"there are more than {_MOST_VALUES:,} values")
        if isinstance(node, yaml.MappingNode):
            return self._section(node)
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item) for item in node.value]
        if node.tag == _NULL and node.value != "~":
            return None
        quoted = _CURLY_QUOTED.fullmatch(node.value)
        return quoted[1] or quoted[2] or "" if quoted else node.value

    def _section(self, node: yaml.MappingNode) -> Section:
        section = Section()
        for key_node, value_node in node.value:
            line, key, value = key_node.start_mark.line + 1, self.value(key_node), self.value(value_node)
            if key_node.tag == _MERGE:
                merged = value if isinstance(value, list) else [value]
                if not all(isinstance(other, Section) for other in merged):
                    raise LineError(line, "`<<` takes the alias of a section, like `<<: *name`")
                section.merged += [other for other in merged if isinstance(other, Section)]
            elif isinstance(key, str):
                section.entries.append(Entry(key, line, value))
            else:
                raise LineError(line, "a key must be a word; put a value that starts with `{` in quotes")
        return section


def _syntax_error(error: yaml.MarkedYAMLError, lines: list[str]) -> LineError:
    # For something left open, where it began is more use than where the parser gave up.
    left_open = any(word in (error.context or "") for word in ("simple key", "quoted scalar", "flow"))
    mark = error.context_mark if left_open else error.problem_mark
    number = min(mark.line if mark else 0, len(lines) - 1)
    line = lines[number]
    if "\t" in line:
        return LineError(number + 1, "YAML does not allow a tab here; use spaces")
    if re.search(r":\s+[{*&%@`]", line):
        return LineError(number + 1, "a value that starts with one of { * & % @ ` must be put in quotes")
    if re.search(r'"[^"]*\\', line):
        return LineError(number + 1, "a backslash is special between double quotes; use single quotes")
    if left_open and "simple key" not in (error.context or ""):
        return LineError(number + 1, "a quote or bracket is not closed")
    # A line without its colon runs on into the next one, where the parser then stumbles.
    before = next((row for row in reversed(range(number)) if lines[row].split("#")[0].strip()), number)
    for row in (before, number):
        if not re.search(r":(\s|$)|^\s*-", lines[row]):
            return LineError(row + 1, "write `key: value`, with a colon and a space after it")
    return LineError(number + 1, f"{error.problem}; check the indentation, and put a value that holds `: ` in quotes")
