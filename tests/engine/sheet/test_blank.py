import numpy as np
import pytest
from PIL import Image, ImageFilter

from scanwright.engine.sheet.blank import is_blank
from tests.pages import PROSE, Sheet, bilevel, scanned, skewed, tinted

DPI = (300, 300)
WIDTH, HEIGHT = 1240, 1500


def paper():
    return Sheet(WIDTH, HEIGHT, 240)


def show_through(ink=195, blur=3):
    back = paper().text(60, 200, PROSE + "\n" + PROSE, ink=ink).image
    return paper().paste(
        0, 0, np.array(back.transpose(Image.Transpose.FLIP_LEFT_RIGHT).filter(ImageFilter.GaussianBlur(blur)))
    )


def punched(places=(280, 1220), fill=20):
    sheet = paper()
    for y in places:
        sheet.draw.ellipse((105, y - 35, 175, y + 35), fill, 120, 3)
    return sheet


def stroked(*strokes, ink=50, width=6):
    sheet = paper()
    for stroke in strokes:
        sheet.draw.line(stroke, ink, width)
    return sheet


def dusty():
    sheet = paper()
    for x, y, size in np.random.default_rng(3).integers((0, 0, 2), (WIDTH, HEIGHT, 7), (20, 3)):
        sheet.fill(x, y, x + size, y + size, 60)
    return sheet


def fed_askew(backing, shadow):
    sheet = Sheet(WIDTH, HEIGHT, shadow).fill(4, 4, WIDTH - 4, HEIGHT - 4, 240)
    return Sheet(WIDTH + 80, HEIGHT + 80, backing).paste(10, 10, skewed(sheet.pixels, 2, backing))


BLANK = {
    "plain": paper,
    "show-through": show_through,
    "holes on a dark backing": punched,
    "holes on a light backing": lambda: punched(fill=245),
    "a staple": lambda: stroked((1070, 170, 1160, 80)),
    "a staple's legs": lambda: stroked((90, 110, 145, 110), (165, 110, 220, 110)),
    "dust": dusty,
    "edge shadow": lambda: paper().fill(0, 0, 25, HEIGHT, 90).fill(0, HEIGHT - 70, WIDTH, HEIGHT - 66, 150),
    "askew on a dark backing": lambda: fed_askew(20, 20),
    "askew on a light backing": lambda: fed_askew(240, 170),
    "creases": lambda: paper().fill(0, 500, WIDTH, 503, 205).fill(0, 1000, WIDTH, 1003, 205),
    "streak": lambda: paper().fill(600, 0, 603, HEIGHT, 90),
    "small sheet": lambda: Sheet(WIDTH, HEIGHT, 20).fill(0, 0, 700, 900, 240),
}


@pytest.mark.parametrize("kind", BLANK)
def test_a_page_without_ink_is_blank(kind):
    assert is_blank(scanned(BLANK[kind]().pixels), DPI)


@pytest.mark.parametrize("kind", BLANK)
def test_a_pencil_note_keeps_any_of_them(kind):
    assert not is_blank(scanned(BLANK[kind]().text(400, 700, "ok", font="italic", ink=180).pixels), DPI)


@pytest.mark.parametrize(
    "page",
    [
        lambda: paper().text(620, HEIGHT - 90, "1", font="sans", size=29),
        lambda: paper().text(100, HEIGHT - 70, "Registered office: Harbour Street", size=25, ink=120),
        lambda: paper().text(60, 200, PROSE, ink=205, font="sans"),
        lambda: paper().fill(300, 700, 900, 703),
        lambda: paper().paste(
            0, 0, np.array(paper().fill(300, 300, 900, 900, 120).image.filter(ImageFilter.BoxBlur(60)))
        ),
        lambda: punched(places=(700,), fill=240),
        lambda: Sheet(WIDTH, HEIGHT, 15),
        lambda: Sheet(5, 5),
        lambda: stroked((570, 770, 660, 680)),
        lambda: stroked((1050, 130, 1080, 170, 1160, 80)),
        lambda: stroked((1070, 170, 1160, 80), ink=170, width=4),
        lambda: paper().text(1040, 120, "annex", size=25),
    ],
    ids=[
        "page number",
        "footer",
        "faded print",
        "a rule",
        "soft picture",
        "a nought",
        "black",
        "tiny",
        "a stroke",
        "a tick in the corner",
        "pencil in the corner",
        "a word in the corner",
    ],
)
def test_the_least_content_or_doubt_keeps_a_page(page):
    assert not is_blank(scanned(page().pixels), DPI)


def test_legible_show_through_is_blank_on_smooth_paper():
    assert is_blank(scanned(show_through(ink=190, blur=2).pixels, noise=2), DPI)


@pytest.mark.parametrize("top", [300, 1400], ids=["over show-through", "on bare paper"])
def test_a_pencil_note_fainter_than_show_through_keeps_a_page(top):
    pixels = show_through(ink=190, blur=2).pixels.astype(int)
    pixels += (
        Sheet(WIDTH, HEIGHT, 255).text(400, top, "call back", font="italic", size=60, ink=233).pixels.astype(int) - 255
    )
    assert not is_blank(scanned(pixels.astype(np.uint8), noise=2), DPI)


def test_coloured_paper_is_blank_and_yellow_ink_is_not():
    page = tinted(scanned(paper().pixels))
    assert is_blank(page, DPI)
    page[700:740, 400:700, 2] = 90
    assert not is_blank(page, DPI)


@pytest.mark.parametrize("dpi", [100, 200, 600])
def test_sizes_follow_the_resolution(dpi):
    def at_dpi(sheet):
        return np.array(sheet.image.resize((WIDTH * dpi // 300, HEIGHT * dpi // 300), Image.Resampling.BOX))

    assert is_blank(at_dpi(punched()), (dpi, dpi))
    assert is_blank(bilevel(at_dpi(dusty())), (dpi, dpi))
    assert not is_blank(at_dpi(dusty().text(620, 1400, "7")), (dpi, dpi))
