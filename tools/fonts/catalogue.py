"""The catalogue of Debian's fonts that the shipped data is trained and validated on; print.toml lists them.

python -m tools.fonts.catalogue packages        the apt packages to install
python -m tools.fonts.catalogue sheet OUT.png   a contact sheet, for weeding
python -m tools.fonts.catalogue licences        rewrite engine/data/font_licences.tsv
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import tempfile
import tomllib
import zlib
from dataclasses import asdict, dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont

from scanwright.engine.network.alphabet import OLD_CHARACTERS
from scanwright.engine.training.data.font_files import characters_of, open_font, pixel_size_of

GROUPS = Path(__file__).with_name("print.toml")
SCRIPT_FONTS = GROUPS.with_name("detector.toml")
OLD_PRINT_FONTS = GROUPS.with_name("old_print.toml")
SHAPED_FONTS = GROUPS.with_name("shaped.toml")
HAND_FONTS = GROUPS.with_name("handwriting.toml")
LICENCES = Path(__file__).parents[2] / "engine/data/font_licences.tsv"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "scanwright"

_TEX = "texlive-fonts-extra"
_TEX_FONTS = Path("/usr/share/texlive/texmf-dist/fonts")
_SUFFIX = re.compile(r"\.(otf|ttf|ttc|pcf\.gz)$")
# Hairlines vanish in print, and the rest map letters to other shapes or repeat a neighbouring weight.
_UNWANTED = re.compile(
    r"Thin|Hair|(Extra|Ultra|X)-?(Light|Bold)|Math|Outline|Initials|SC(?!u)|Swash|Slanted|Text(?=Italic)"
    r"|(Light|Medium|Semi[bB]old|Black|Heavy|Text|Demi|Extra)-?(It|Obl)"
)
# Beyond these characters, the Japanese fonts have full-width forms and QualiType's have stand-ins.
_TRUSTED = {
    "ume-": "[ -\\[\\]-}]",
    "ipag": "[ -\\[\\]-}]",
    "DotGothic": "[ -\\[\\]-}]",
    "QT": "[ -~À-ÏÑ-ÖØ-Üß-ïñ-öø-ü‘’“”–—£]",
}
_LICENCE_NAMES = {
    "OFL": r"Open Font Licen|\bOFL\b",
    "Apache-2.0": "Apache",
    "GUST Font License": "GUST",
    "GPL": r"General Public|\bGPL",
    "LPPL": "LaTeX Project|LPPL",
    "MIT": r"\bMIT\b",
    "Bitstream's free licence": "Bitstream",
}
_ITALIC = re.compile(r"ital|obli|slant|\bit\b", re.IGNORECASE)
_BOLD = re.compile(r"bold|black|heavy|demi", re.IGNORECASE)


@dataclass(frozen=True)
class Font:
    path: Path
    family: str
    """The design, which clones share."""
    kind: str
    """serif, sans, typewriter, mono or pixel."""
    package: str
    italic: bool
    bold: bool
    pixel_size: int
    """The only size at which a bitmap font opens; 0 for an outline font."""
    characters: str
    """The characters of the network's alphabet, and the f ligatures, that it has."""
    held_out: bool
    share: float
    """How often to draw it among the fonts of its kind."""


@dataclass(frozen=True)
class ShapedFont:
    path: Path
    script: str
    package: str
    held_out: bool
    share: float


def packages() -> list[str]:
    lists = [group["files"] for group in tomllib.loads(GROUPS.read_text())["group"]]
    lists += [
        files
        for path in (SCRIPT_FONTS, OLD_PRINT_FONTS, HAND_FONTS)
        for files in tomllib.loads(path.read_text()).values()
    ]
    lists += [group["files"] for groups in tomllib.loads(SHAPED_FONTS.read_text()).values() for group in groups]
    return sorted({package for files in lists for package in files if not package.startswith("@")})


def _npm_folder(package: str) -> Path:
    return CACHE / "npm" / package.replace("/", "-")


def _fetched(package: str) -> list[Path]:
    """The files of an npm package."""
    folder = _npm_folder(package)
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as unfinished:
            if not shutil.which("npm") or subprocess.run(["npm", "pack", "-s", package], cwd=unfinished).returncode:
                raise SystemExit(f"{package} cannot be fetched. It needs npm: apt-get install npm")
            shutil.unpack_archive(next(Path(unfinished).glob("*.tgz")), unfinished, filter="data")
            Path(unfinished, "package").rename(folder)
    for packed in folder.rglob("*.woff"):  # HarfBuzz does not unpack these.
        if not packed.with_suffix(".ttf").exists():
            font = TTFont(packed, recalcBBoxes=False)
            font.flavor = None
            font.save(packed.with_suffix(".ttf"))
    return list(folder.rglob("*"))


def unpacked(package: str) -> Path:
    """The folder of a Debian package's files, for one that is not worth installing with all that it depends on."""
    folder = CACHE / "debian" / package
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as unfinished:
            if subprocess.run(["apt-get", "download", "-qq", package], cwd=unfinished).returncode:
                raise SystemExit(f"{package} cannot be fetched. Run apt-get update.")
            subprocess.run(["dpkg", "-x", next(Path(unfinished).glob("*.deb")), "files"], cwd=unfinished, check=True)
            Path(unfinished, "files").rename(folder)
    return folder


@cache
def _files_of(package: str) -> list[Path]:
    listing = Path(f"/var/lib/dpkg/info/{package}.list")
    if package == _TEX:  # Its font folders alone will do, unpacked without the rest of TeX.
        files = [*_TEX_FONTS.glob("opentype/*/*/*"), *_TEX_FONTS.glob("truetype/*/*/*")]
    elif package.startswith("@"):
        files = _fetched(package)
    else:
        files = [Path(name) for name in listing.read_text().splitlines()] if listing.exists() else []
    if not files:
        raise SystemExit(f"{package} is missing. Run: apt-get install $(python -m tools.fonts.catalogue packages)")
    return sorted(file for file in files if _SUFFIX.search(file.name))


def _matching(package: str, patterns: str) -> list[Path]:
    found = {}
    for file in _files_of(package):
        stem = _SUFFIX.sub("", file.name)
        if _UNWANTED.search(stem) and not any(p.rpartition("/")[2] == stem and "Math" in p for p in patterns.split()):
            continue
        if any(fnmatchcase(f"{file.parent.name}/{stem}" if "/" in p else stem, p) for p in patterns.split()):
            found[stem] = file
    return list(found.values())


def script_fonts(listing: Path = SCRIPT_FONTS) -> list[tuple[str, str, Path]]:
    """The heading, package and file of each font in a list for one purpose: by default, the line finder's."""
    return [
        (script, package, path)
        for script, files in tomllib.loads(listing.read_text()).items()
        for package, patterns in files.items()
        for path in _matching(package, patterns)
    ]


def shaped_fonts() -> list[ShapedFont]:
    fonts = []
    for script, groups in tomllib.loads(SHAPED_FONTS.read_text()).items():
        for group in groups:
            files = [(one, path) for one, patterns in group["files"].items() for path in _matching(one, patterns)]
            weights = [0.35 if _BOLD.search(path.stem) else 1 for _, path in files]
            for (package, path), weight in zip(files, weights, strict=True):
                share = (group["share"] or 1) * weight / sum(weights)
                fonts.append(ShapedFont(path, script, package, group["share"] == 0, share))
    return fonts


def _trusted_characters(path: Path) -> str:
    trusted = next((pattern for prefix, pattern in _TRUSTED.items() if path.name.startswith(prefix)), ".")
    return "".join(re.findall(trusted, characters_of(path)))


def _scan() -> list[Font]:
    fonts = []
    for group in tomllib.loads(GROUPS.read_text())["group"]:
        members = []
        for package, patterns in group["files"].items():
            for path in _matching(package, patterns):
                style = f"{open_font(path, 20).getname()[1]} {path.stem}"
                italic, bold = bool(_ITALIC.search(style)), bool(_BOLD.search(style))
                members.append((path, package, italic, bold, (0.25 if italic else 1) * (0.4 if bold else 1)))
        total = sum(member[-1] for member in members)
        for path, package, italic, bold, commonness in members:
            held_out = group["share"] == 0
            share = (group["share"] or 1) * commonness / total
            described = (italic, bold, pixel_size_of(path), _trusted_characters(path), held_out, share)
            fonts.append(Font(path, group["design"], group["kind"], package, *described))
    return fonts


@cache
def catalogue() -> tuple[Font, ...]:
    """Every font, held out or not. The scan takes some seconds, so it is kept on disk."""
    checksum = zlib.crc32(GROUPS.read_bytes() + Path(__file__).read_bytes() + OLD_CHARACTERS.encode())
    kept = CACHE / f"fonts-{checksum:08x}.json"
    if not kept.exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps([asdict(font) for font in _scan()], default=str))
    return tuple(Font(**{**entry, "path": Path(entry["path"])}) for entry in json.loads(kept.read_text()))


def licence_of(package: str, path: Path) -> str:
    """The licences that the package's copyright file names, or for TeX Live, whose file names none, the font itself."""
    if package == _TEX or package.startswith("@"):
        notice = " ".join(str(name) for name in TTFont(path, lazy=True)["name"].names if name.nameID in (0, 13, 14))
        named = [name for name, pattern in _LICENCE_NAMES.items() if re.search(pattern, notice)]
        if not named and package.startswith("@"):
            return str(json.loads((_npm_folder(package) / "package.json").read_bytes())["license"])
        return "; ".join(named) or "not named in the file; free by TeX Live's copying conditions"
    record = Path(f"/usr/share/doc/{package}/copyright")
    paragraphs = record.read_text(errors="replace").split("\n\n")
    if any("ARPHIC PUBLIC LICENSE" in text for text in paragraphs):  # whose records are not in fields
        return "Arphic Public License"
    if package == "fonts-sjfonts":  # the same
        return "GPL-2 with a font exception"
    upstream = "\n".join(text for text in paragraphs if re.search(r"^Files:(?!\s*debian/)", text, re.MULTILINE))
    return "; ".join(dict.fromkeys(re.findall(r"^License: *(.+)", upstream, re.MULTILINE))) or f"see {record}"


def write_licences() -> None:
    uses = {(package, path): "training the line finder" for _, package, path in script_fonts()}
    uses |= {(package, path): "training on old print" for _, package, path in script_fonts(OLD_PRINT_FONTS)}
    for _, package, path in script_fonts(HAND_FONTS):
        other = uses.get((package, path))
        uses[package, path] = f"{other}, and on handwriting" if other else "training on handwriting"
    fonts: list[Font | ShapedFont] = [*shaped_fonts(), *catalogue()]
    uses |= {(font.package, font.path): "validation" if font.held_out else "training" for font in fonts}
    rows = {(package, path.name, licence_of(package, path), use) for (package, path), use in uses.items()}
    table = [("Debian or npm package", "file", "licence", "used for"), *sorted(rows)]
    LICENCES.write_text("".join("\t".join(row) + "\n" for row in table))


def draw_sheet(target: Path) -> None:
    columns, width, height = 4, 490, 22
    sheet = Image.new("L", (columns * width, (len(catalogue()) // columns + 1) * height), 255)
    draw = ImageDraw.Draw(sheet)
    for number, font in enumerate(catalogue()):
        x, y = number % columns * width, number // columns * height
        draw.text((x, y + 4), font.path.stem[:26], font=ImageFont.load_default(11))
        sample = "".join(c for c in "Hamburgefy R1470$&“éßąřệ бджя αγξ€" if c in font.characters)
        draw.text((x + 150, y), sample, font=open_font(font.path, 17))
    sheet.save(target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=["packages", "sheet", "licences"])
    parser.add_argument("picture", nargs="?", type=Path, default=Path("fonts.png"))
    arguments = parser.parse_args()
    if arguments.action == "packages":
        print(*packages())
    elif arguments.action == "sheet":
        draw_sheet(arguments.picture)
    else:
        write_licences()


if __name__ == "__main__":
    main()
