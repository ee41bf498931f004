import numpy as np
import pytest
from PIL import Image, ImageDraw

from scanwright.engine.detector.baselines import baselines_of
from scanwright.engine.detector.maps import maps_of
from scanwright.engine.detector.model import USUAL_ASCENT, DetectorNetwork
from tests.pages import PROSE, load_font, scanned

SIDE = 800
FONT = load_font("serif", 30)
ASCENT = -FONT.getbbox("H", anchor="ls")[1]
LINES = [(complex(170, 300 + 34 * row), " ".join(PROSE.split()[6 * row : 6 * row + 6])) for row in range(6)]


@pytest.fixture(scope="module")
def find():
    network = DetectorNetwork()
    return lambda page: baselines_of(maps_of(network.run, np.asarray(page), ASCENT / USUAL_ASCENT))


def printed(lines=LINES, ink=0, paper=255):
    page = Image.new("L", (SIDE, SIDE), paper)
    for start, text in lines:
        ImageDraw.Draw(page).text((start.real, start.imag), text, ink, FONT, "ls")
    return page


def assert_follow(baselines, lines=LINES, back=lambda points: points):
    """`back` takes points to where they lay when the page was printed."""
    assert len(baselines) == len(lines)
    found = [(back(baseline.x + 1j * baseline.y), baseline.ascent) for baseline in baselines]
    for start, text in lines:
        points, ascent = min(found, key=lambda one: abs(one[0][0] - start))
        assert abs(points.imag - start.imag).mean() < 0.1 * ASCENT
        assert abs(points.imag - start.imag).max() < 0.25 * ASCENT
        assert points[0].real == pytest.approx(start.real, abs=0.4 * ASCENT)
        assert points[-1].real == pytest.approx(start.real + FONT.getlength(text), abs=0.4 * ASCENT)
        assert ascent == pytest.approx(ASCENT, rel=0.12)


@pytest.mark.parametrize("degrees", [0, 4, 35, 90, 180, 270])
def test_lines_are_followed_in_reading_direction_when_turned(find, degrees):
    page = printed().rotate(degrees, Image.Resampling.BICUBIC, fillcolor=255)
    centre, turn = SIDE * (0.5 + 0.5j), np.exp(1j * np.radians(degrees))
    assert_follow(find(page), back=lambda points: (points - centre) * turn + centre)


def test_steep_lines_are_found_and_own_up_if_they_are_the_wrong_way_round(find):
    baselines = find(printed().rotate(250, Image.Resampling.BICUBIC, fillcolor=255))
    assert len(baselines) == len(LINES)
    for baseline in baselines:
        run = complex(baseline.x[-1] - baseline.x[0], baseline.y[-1] - baseline.y[0]) * np.exp(1j * np.radians(250))
        assert abs(run.imag) < 0.03 * abs(run.real)
        assert run.real > 0 or baseline.facing < 2


def test_a_bent_line_is_followed(find):
    def sag(x):
        return 14 * np.sin(x / 130)

    rows = np.arange(SIDE)[:, None] - np.rint(sag(np.arange(SIDE))).astype(int)
    page = np.take_along_axis(np.asarray(printed()), rows.clip(0, SIDE - 1), axis=0)
    assert_follow(find(page), back=lambda points: points - 1j * sag(points.real))


@pytest.mark.parametrize(("ink", "paper"), [(255, 40), (150, 200)])
def test_light_and_faint_print_is_found_and_told_apart(find, ink, paper):
    baselines = find(scanned(np.asarray(printed(ink=ink, paper=paper))))
    assert_follow(baselines)
    assert {baseline.light for baseline in baselines} == {ink > paper}


def test_a_streak_does_not_cut_lines(find):
    page = np.array(printed())
    page[:, 333:335] = 60
    assert_follow(find(page))


def test_each_cell_of_a_table_is_a_line_with_its_sign(find):
    rows = [("Hinges", "4", "-12.50"), ("Brackets", "1", "7.00"), ("Washers", "8", "-0.35")]
    columns = (110, 330, 440)
    cells = [
        (complex(x, 300 + 50 * n), text) for n, row in enumerate(rows) for x, text in zip(columns, row, strict=True)
    ]
    page = printed(cells)
    for start, _ in cells:
        ImageDraw.Draw(page).rectangle((start.real - 15, start.imag - 35, 560, start.imag + 15), outline=0, width=2)
    assert_follow(find(page), cells)


def test_show_through_on_a_blank_page_is_no_text(find):
    assert find(scanned(np.asarray(printed(ink=205, paper=245))[:, ::-1].copy(), blur=1.8, noise=2)) == []


@pytest.mark.parametrize("shape", [(0, 0), (0, 50), (1, 1), (3, 900), (900, 3), (500, 500)])
def test_bare_paper_of_any_size_has_no_lines(find, shape):
    assert find(np.full(shape, 250, np.uint8)) == []
