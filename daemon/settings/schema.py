"""Every setting, with its default and its limits. docs/settings.md says what each one does.

A `Profile` is all that decides how one document is scanned, read and delivered. `Settings` is the default profile
plus what belongs to the station as a whole. A named profile holds only the keys in which it differs.
"""

import re
from pathlib import Path
from string import Formatter
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from scanwright.daemon.settings.destinations import DestinationSettings
from scanwright.daemon.settings.secrets import SecretFile
from scanwright.daemon.settings.values import (
    ONE_OR_MANY,
    WORD_LIST,
    Command,
    Duration,
    FileMode,
    Languages,
    Resolution,
    Section,
    UsbId,
    UserPath,
    WholeNumber,
    choice,
    suggestion,
)
from scanwright.engine.formats.suffixes import Format

SETTINGS_VERSION = 1
DEFAULT_PROFILE = "default"
FINISH, IGNORE = "finish", "ignore"
KEY_ACTIONS = (FINISH, "cancel", "undo", "discard", "append")
"""What a button can do besides scanning. A profile that has one of the later names comes first."""
FOLDER, COMMAND = "folder", "command"
"""The names of the two destinations that a profile's `output` describes."""
NAME_FIELDS = ("date", "time", "profile", "counter", "title", "document_date", "original")


def _one_of(literal: object, **synonyms: str) -> BeforeValidator:
    return choice(*get_args(literal), **synonyms)


def _name_template(template: str) -> str:
    for _, field, layout, conversion in Formatter().parse(template):
        if field is not None and field not in NAME_FIELDS:
            raise ValueError(f"a file name has no field `{{{field}}}`; {suggestion(field, NAME_FIELDS)}")
        if layout or conversion:
            raise ValueError(f"write `{{{field}}}` with nothing else between the braces")
    return template


Engine = Literal["auto", "classic", "network"]
Mode = Literal["grey", "colour", "auto"]
Source = Literal["auto", "flatbed", "feeder", "duplex"]
Paper = Literal["auto", "a3", "a4", "a5", "a6", "letter", "legal"]
Compression = Literal["faithful", "compact", "no-symbols", "original"]
Occasion = Literal["delivered", "failed", "waiting"]
Divide = Literal["none", "items", "book"]
NameTemplate = Annotated[str, AfterValidator(_name_template)]


class ScanSettings(Section):
    resolution: Resolution = Field(default=300, ge=25, le=9600)
    mode: Annotated[Mode, _one_of(Mode, greyscale="grey", rgb="colour")] = "grey"
    source: Annotated[Source, _one_of(Source, adf="feeder", adf_duplex="duplex", glass="flatbed")] = "auto"
    paper: Annotated[Paper, _one_of(Paper)] = "auto"
    options: dict[str, bool | int | float | str] = Field(default_factory=dict)
    start_timeout: Duration = 120
    timeout: Duration = 30


class DocumentSettings(Section):
    collect: bool = False
    manual_duplex: bool = False
    review: bool = False
    timeout: Duration = 120
    crop: bool = True
    upright: bool = True
    straighten: bool = True
    drop_blank: bool = True
    split: bool = True
    divide: Annotated[Divide, _one_of(Divide, no="none", off="none", false="none")] = "none"
    separate: bool = False
    reading_timeout: Duration = 120


class OutputSettings(Section):
    folder: UserPath = Path("~/Scans")
    formats: Annotated[tuple[Annotated[Format, _one_of(Format, text="txt", markdown="md")], ...], WORD_LIST] = Field(
        default=("pdf",), min_length=1
    )
    compression: Annotated[Compression, _one_of(Compression)] = "faithful"
    name: NameTemplate = "{date}_{time}"
    file_mode: FileMode = Field(default=0o644, ge=0, le=0o777)
    command: Command = ()
    use_folder: bool = True
    send: Annotated[tuple[str, ...], WORD_LIST] = ()

    @model_validator(mode="before")
    @classmethod
    def _folder_off(cls, fields: Any) -> Any:
        """Take `folder: none` for `use_folder: false`, and a profile's own folder as a wish to use it."""
        if not isinstance(fields, dict) or "folder" not in fields:
            return fields
        if isinstance(fields["folder"], str | bool) and str(fields["folder"]).casefold() in ("none", "off", "false"):
            return {key: value for key, value in fields.items() if key != "folder"} | {"use_folder": False}
        return {"use_folder": True, **fields}

    @property
    def destinations(self) -> list[str]:
        """Return the names of all the places that a document goes to."""
        own = {FOLDER: self.use_folder, COMMAND: bool(self.command)}
        return [*(name for name, is_used in own.items() if is_used), *dict.fromkeys(self.send)]


class Profile(Section):
    language: Languages = "eng"
    engine: Annotated[Engine, _one_of(Engine)] = "auto"
    words: UserPath | None = None
    enhance: UserPath | None = None
    scan: ScanSettings = Field(default_factory=ScanSettings)
    document: DocumentSettings = Field(default_factory=DocumentSettings)
    output: OutputSettings = Field(default_factory=OutputSettings)


class UsbSettings(Section):
    vendor: UsbId | None = None
    product: UsbId | None = None
    serial: str | None = None
    reset: bool = True
    button_endpoint: WholeNumber | None = Field(default=None, ge=0x81, le=0x8F)
    button_byte: WholeNumber = Field(default=0, ge=0, le=1023)
    button_mask: WholeNumber = Field(default=0xFF, ge=1, le=0xFF)


class InboxSettings(Section):
    folder: UserPath | None = None
    profile: str = DEFAULT_PROFILE
    name: NameTemplate = "{original}"
    settle: Duration = 5
    crop: bool = False
    drop_blank: bool = False
    split: bool = False


class KeepSettings(Section):
    days: float = Field(default=7, ge=0, le=3650)
    megabytes: float = Field(default=2000, ge=0, le=10_000_000)


class NotifySettings(Section):
    urls: Annotated[tuple[str, ...], ONE_OR_MANY] = Field(default=(), repr=False)
    urls_file: SecretFile | None = None
    events: Annotated[tuple[Annotated[Occasion, _one_of(Occasion)], ...], WORD_LIST] = get_args(Occasion)
    content: bool = False


class UserSettings(Section):
    token_file: SecretFile
    profiles: Annotated[tuple[str, ...], ONE_OR_MANY] = Field(min_length=1)


class WebSettings(Section):
    enabled: bool = True
    address: str = "127.0.0.1"
    port: int = Field(default=8650, ge=0, le=65535)
    token: str | None = Field(default=None, repr=False)
    token_file: SecretFile | None = None
    users: dict[str, UserSettings] = Field(default_factory=dict)
    hosts: Annotated[tuple[str, ...], WORD_LIST] = ()
    upload_megabytes: float = Field(default=200, ge=0, le=4000)


class Settings(Profile):
    version: int = Field(default=SETTINGS_VERSION, ge=1)
    device: str = "auto"
    profiles: dict[str, Profile] = Field(default_factory=dict)
    destinations: dict[str, DestinationSettings] = Field(default_factory=dict)
    notify: NotifySettings = Field(default_factory=NotifySettings)
    buttons: dict[str, str] = Field(default_factory=dict)
    usb: UsbSettings = Field(default_factory=UsbSettings)
    inbox: InboxSettings = Field(default_factory=InboxSettings)
    web: WebSettings = Field(default_factory=WebSettings)
    history: int = Field(default=200, ge=0, le=100_000)
    keep: KeepSettings = Field(default_factory=KeepSettings)
    state_dir: UserPath = Path("~/.local/state/scanwright")

    @field_validator("version")
    @classmethod
    def _known_version(cls, version: int) -> int:
        if version > SETTINGS_VERSION:
            raise ValueError(f"these settings are of version {version}, for a later release; upgrade Scanwright")
        return version

    @field_validator("profiles")
    @classmethod
    def _free_names(cls, profiles: dict[str, Profile]) -> dict[str, Profile]:
        for name in profiles.keys() & {DEFAULT_PROFILE, FINISH, IGNORE}:
            raise ValueError(f"`{name}` has a meaning of its own and cannot name a profile")
        return profiles

    @field_validator("destinations")
    @classmethod
    def _plain_names(cls, destinations: dict[str, DestinationSettings]) -> dict[str, DestinationSettings]:
        for name in destinations:
            if name in (FOLDER, COMMAND):
                raise ValueError(f"`{name}` has a meaning of its own and cannot name a destination")
            if not re.fullmatch(r"[\w-]{1,40}", name):
                raise ValueError(f"`{name}` cannot name a destination; use up to 40 letters, digits, `-` and `_`")
        return destinations

    @field_validator("web")
    @classmethod
    def _users_profiles(cls, web: WebSettings, info: ValidationInfo) -> WebSettings:
        if web.token and web.token_file:
            raise ValueError("give `token` or `token_file`, not both")
        if "profiles" in info.data:
            names = (DEFAULT_PROFILE, *info.data["profiles"])
            for user, settings in web.users.items():
                for name in set(settings.profiles) - set(names):
                    raise ValueError(f"`users` gives {user} `{name}`, which is no profile; {suggestion(name, names)}")
        return web

    @field_validator("buttons")
    @classmethod
    def _known_actions(cls, buttons: dict[str, str], info: ValidationInfo) -> dict[str, str]:
        if "profiles" not in info.data:  # they have an error of their own
            return buttons
        known = (*KEY_ACTIONS, IGNORE, DEFAULT_PROFILE, *info.data["profiles"])
        actions = {action.casefold(): action for action in known}
        for button, action in buttons.items():
            if action.casefold() not in actions:
                hint = suggestion(action, actions.values())
                raise ValueError(f"the button `{button}` is set to `{action}`, which is no profile; {hint}")
        return {button: actions[action.casefold()] for button, action in buttons.items()}

    @field_validator("inbox")
    @classmethod
    def _known_profile(cls, inbox: InboxSettings, info: ValidationInfo) -> InboxSettings:
        names = (DEFAULT_PROFILE, *info.data.get("profiles", [inbox.profile]))
        if inbox.profile not in names:
            raise ValueError(f"`{inbox.profile}` is no profile; {suggestion(inbox.profile, names)}")
        return inbox

    @model_validator(mode="after")
    def _inbox_apart(self) -> Self:
        if self.inbox.folder in self.drop_folders():
            raise ValueError("the inbox is also an output folder, which would make a loop; use two folders")
        return self

    @model_validator(mode="after")
    def _known_destinations(self) -> Self:
        for name in self.profile_names:
            output, where = self.profile(name).output, "`output`" if name == DEFAULT_PROFILE else f"`profiles`: {name}"
            if not output.destinations:
                raise ValueError(f"{where} has no folder, and sends nowhere; name a destination under `send`")
            for wanted in output.send:
                if wanted not in self.destinations:
                    hint = suggestion(wanted, self.destinations) if self.destinations else "describe it there"
                    raise ValueError(f"{where} sends to `{wanted}`, which is not among the destinations; {hint}")
                if self.destinations[wanted].type == "paperless" and "pdf" not in output.formats:
                    raise ValueError(f"{where} sends to paperless-ngx, so its formats must include pdf")
        return self

    def drop_folders(self) -> set[Path]:
        outputs = (self.profile(name).output for name in self.profile_names)
        return {output.folder for output in outputs if output.use_folder}

    def secret_files(self) -> list[Path]:
        paths = [self.web.token_file, self.notify.urls_file, *(user.token_file for user in self.web.users.values())]
        for each in self.destinations.values():
            paths += each.token_file, each.password_file, each.config_file
        return sorted(set(filter(None, paths)))

    @property
    def profile_names(self) -> tuple[str, ...]:
        return (DEFAULT_PROFILE, *self.profiles)

    def profile(self, name: str = DEFAULT_PROFILE) -> Profile:
        """Return the named profile, complete: what it does not set comes from the top level."""
        base = Profile.model_construct(**{key: getattr(self, key) for key in Profile.model_fields})
        if name == DEFAULT_PROFILE:
            return base
        changes = _given(self.profiles[name])
        for key, value in changes.items():
            if isinstance(value, Section):
                changes[key] = getattr(base, key).model_copy(update=_given(value))
        return base.model_copy(update=changes)


def _given(section: Section) -> dict[str, object]:
    return {key: getattr(section, key) for key in section.model_fields_set}
