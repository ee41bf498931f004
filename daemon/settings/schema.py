"""Every setting, with its default and its limits. docs/settings.md says what each one does.

A `Profile` is all that decides how one document is scanned, read and delivered. `Settings` is the default profile
plus what belongs to the station as a whole. A named profile holds only the keys in which it differs.
"""

from pathlib import Path
from string import Formatter
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

SETTINGS_VERSION = 1
DEFAULT_PROFILE = "default"
FINISH, IGNORE = "finish", "ignore"
NAME_FIELDS = ("date", "time", "profile", "counter", "title", "document_date")

Seconds = Annotated[float, Field(gt=0, le=86_400)]
UsbId = Annotated[str, Field(pattern=r"^[0-9a-f]{4}$")]
Format = Literal["pdf", "txt", "hocr", "alto", "json"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True)


class ScanSettings(Section):
    resolution: int = Field(300, ge=25, le=9600)
    mode: Literal["grey", "colour"] = "grey"
    source: Literal["auto", "flatbed", "feeder", "duplex"] = "auto"
    paper: Literal["auto", "a3", "a4", "a5", "a6", "letter", "legal"] = "auto"
    options: dict[str, bool | int | float | str] = {}
    timeout: Seconds = 120


class DocumentSettings(Section):
    collect: bool = False
    manual_duplex: bool = False
    timeout: Seconds = 120
    crop: bool = True
    upright: bool = True
    drop_blank: bool = True
    split: bool = True
    reading_timeout: Seconds = 120


class OutputSettings(Section):
    folder: Path = Path("~/Scans")
    formats: tuple[Format, ...] = Field(("pdf",), min_length=1)
    compression: Literal["faithful", "compact", "no-symbols", "original"] = "faithful"
    name: str = "{date}_{time}"
    file_mode: str = Field("644", pattern=r"^0?[0-7]{3}$")
    command: tuple[str, ...] = ()

    @field_validator("name")
    @classmethod
    def _known_fields(cls, template: str) -> str:
        for _, field, layout, conversion in Formatter().parse(template):
            if field is not None and (field not in NAME_FIELDS or layout or conversion):
                known = ", ".join(f"{{{name}}}" for name in NAME_FIELDS)
                raise ValueError(f"a file name can hold only {known}")
        return template


class Profile(Section):
    language: str = "eng"
    engine: Literal["auto", "classic", "network"] = "auto"
    words: Path | None = None
    enhance: Path | None = None
    scan: ScanSettings = ScanSettings()
    document: DocumentSettings = DocumentSettings()
    output: OutputSettings = OutputSettings()


class UsbSettings(Section):
    vendor: UsbId | None = None
    product: UsbId | None = None
    serial: str | None = None
    reset: bool = True
    button_endpoint: int | None = Field(None, ge=0x81, le=0x8F)
    button_byte: int = Field(0, ge=0, le=1023)
    button_mask: int = Field(0xFF, ge=1, le=0xFF)


class InboxSettings(Section):
    folder: Path | None = None
    profile: str = DEFAULT_PROFILE
    settle: Seconds = 5


class WebSettings(Section):
    enabled: bool = True
    address: str = "127.0.0.1"
    port: int = Field(8650, ge=0, le=65535)
    token: str | None = None
    hosts: tuple[str, ...] = ()


class Settings(Profile):
    version: int = Field(SETTINGS_VERSION, ge=1)
    device: str = "auto"
    profiles: dict[str, Profile] = {}
    buttons: dict[str, str] = {}
    usb: UsbSettings = UsbSettings()
    inbox: InboxSettings = InboxSettings()
    web: WebSettings = WebSettings()
    history: int = Field(200, ge=0, le=100_000)
    state_dir: Path = Path("~/.local/state/scanwright")

    @field_validator("version")
    @classmethod
    def _known_version(cls, version: int) -> int:
        if version > SETTINGS_VERSION:
            raise ValueError(f"these settings are of version {version}, for a later release; upgrade Scanwright")
        return version

    @model_validator(mode="after")
    def _known_profiles(self) -> Self:
        for name in self.profiles.keys() & {DEFAULT_PROFILE, FINISH, IGNORE}:
            raise ValueError(f"'{name}' has a meaning of its own and cannot name a profile")
        actions = (*self.profile_names, FINISH, IGNORE)
        for button, action in self.buttons.items():
            if action not in actions:
                raise ValueError(f"button '{button}' is set to '{action}'; use one of {', '.join(actions)}")
        if self.inbox.profile not in self.profile_names:
            raise ValueError(f"the inbox names the profile '{self.inbox.profile}', which is not under 'profiles'")
        return self

    @property
    def profile_names(self) -> tuple[str, ...]:
        return (DEFAULT_PROFILE, *self.profiles)

    def profile(self, name: str = DEFAULT_PROFILE) -> Profile:
        """The named profile, complete: what it does not set comes from the top level."""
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
