"""Every setting, with its default and its limits. docs/settings.md says what each one does.

A `Profile` is all that decides how one document is scanned, read and delivered. `Settings` is the default profile
plus what belongs to the station as a whole. A named profile holds only the keys in which it differs.
"""

from pathlib import Path
from string import Formatter
from typing import Annotated, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from scanwright.daemon.settings.values import (
    WORD_LIST,
    Command,
    FileMode,
    Languages,
    Resolution,
    Seconds,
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
Divide = Literal["none", "items", "book"]
Duration = Annotated[Seconds, Field(gt=0, le=86_400)]
NameTemplate = Annotated[str, AfterValidator(_name_template)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True)


class ScanSettings(Section):
    resolution: Resolution = Field(default=300, ge=25, le=9600)
    mode: Annotated[Mode, _one_of(Mode, greyscale="grey", rgb="colour")] = "grey"
    source: Annotated[Source, _one_of(Source, adf="feeder", adf_duplex="duplex", glass="flatbed")] = "auto"
    paper: Annotated[Paper, _one_of(Paper)] = "auto"
    options: dict[str, bool | int | float | str] = {}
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


class WebSettings(Section):
    enabled: bool = True
    address: str = "127.0.0.1"
    port: int = Field(default=8650, ge=0, le=65535)
    token: str | None = None
    hosts: Annotated[tuple[str, ...], WORD_LIST] = ()
    upload_megabytes: float = Field(default=200, ge=0, le=4000)


class Settings(Profile):
    version: int = Field(default=SETTINGS_VERSION, ge=1)
    device: str = "auto"
    profiles: dict[str, Profile] = {}
    buttons: dict[str, str] = {}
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
        if any(self.profile(name).output.folder == self.inbox.folder for name in self.profile_names):
            raise ValueError("the inbox is also an output folder, which would make a loop; use two folders")
        return self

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
