"""The page in headless Chromium at the size of a phone, on a real station.

With SCANWRIGHT_SCREENSHOTS set to a folder, a picture of each state is left there.
"""

import os
import shutil
import signal
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.common.exceptions import NoSuchElementException, StaleElementReferenceException
from selenium.webdriver.support.ui import Select, WebDriverWait

from scanwright.daemon.station.events.kinds import Event, Kind
from scanwright.daemon.station.spool.stored_document import Delivery
from tests.daemon.station.bench import BLANK, image_file, language_of, numbers_in, page
from tests.daemon.station.idle import idle_station, served
from tests.daemon.station.stored_documents import delivered, written
from tests.pages import PROSE
from tools.rig.scanner import wait_for

FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
MARKUP = "<img src=x onerror=\"document.title='ran'\"> & Sons"
WIDTH = 360
SMALL_TARGETS = """return [...document.querySelectorAll("button, a, select, input, summary")]
    .map((each) => [each.outerHTML, each.getBoundingClientRect()])
    .filter(([, box]) => box.width && Math.min(box.width, box.height) < 47.5)"""


class Phone:
    def __init__(self, browser):
        self.browser = browser

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((each) => each.textContent)"
        return self.browser.execute_script(script, selector)

    def until(self, condition):
        ignored = [StaleElementReferenceException, NoSuchElementException]
        WebDriverWait(self.browser, 60, 0.05, ignored).until(lambda _: condition())

    def reads(self, selector, words):
        self.until(lambda: words in self.find(selector).text)

    def tap(self, selector):
        self.until(lambda: self.find(selector).is_displayed() and self.find(selector).is_enabled())
        self.find(selector).click()

    def shows(self, state):
        """Every state fits the phone's width, has large targets, and has loaded the pictures that are in view."""
        pictures = """return [...document.images].every((each) => each.naturalWidth || !each.offsetWidth
            || each.getBoundingClientRect().top > innerHeight || each.getBoundingClientRect().bottom < 0)"""
        self.until(lambda: self.browser.execute_script(pictures))
        if folder := os.environ.get("SCANWRIGHT_SCREENSHOTS"):
            self.browser.save_screenshot(Path(folder, f"{state}.png"))
        assert self.browser.execute_script("return document.documentElement.scrollWidth") == WIDTH
        assert self.browser.execute_script(SMALL_TARGETS) == []


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    for flag in [*FLAGS.split(), "disable-sync", *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.add_experimental_option(
        "mobileEmulation", {"deviceMetrics": {"width": WIDTH, "height": 740, "pixelRatio": 1}}
    )
    # Given its path, Selenium does not try to download a driver.
    driver = shutil.which("chromedriver")
    assert driver, "chromedriver is missing; tools/test installs it"
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture
def phone(browser):
    yield Phone(browser)
    errors = [entry["message"] for entry in browser.get_log("browser") if entry["source"] in ("javascript", "security")]
    browser.get("about:blank")
    assert errors == []


def visit(phone, station, **settings):
    station.reload(web={"port": 0}, **settings)
    for event in station.status()["events"]:
        station.web.ask(f"events/{event['id']}", "DELETE")
    phone.browser.get(station.web.url)
    phone.reads("#state", "Ready")


def test_a_document_is_collected_through_a_reload_and_a_double_tap_is_one_scan(phone, station):
    visit(phone, station, profiles={"letters": {"document": {"collect": True}}})
    phone.shows("ready")
    assert not phone.find("#finish").is_enabled()
    Select(phone.find("#profile")).select_by_value("letters")
    scans = station.count("scans_total")
    # At once, before the station has answered, and again as soon as the button is back.
    phone.browser.execute_script("""const button = document.getElementById("scan"), began = performance.now();
        const tap = () => performance.now() - began < 600 && (button.click(), setTimeout(tap, 20));
        tap()""")
    phone.reads("#step", "Page 1 is in. Lay the next page, or tap Finish. Closes in 1:")
    assert station.count("scans_total") == scans + 1
    phone.browser.execute_script("localStorage.clear()")  # as on a second phone
    phone.browser.refresh()
    station.scanner.load(page(1), page(2))
    station.scanner.set("hold")
    phone.tap("#scan")
    phone.until(lambda: phone.find("#preview").get_property("naturalWidth") and phone.find("#preview").is_displayed())
    phone.shows("scanning")
    phone.tap("#cancel")
    wait_for(lambda: list(station.state_dir.glob("spool/*/cancelled")))
    station.scanner.clear("hold")
    phone.reads("#events", "The scan was cancelled. The open document is safe")
    phone.shows("cancelled")
    station.scanner.load(page(3))
    station.scan()
    phone.reads("#step", "Page 3 is in")
    phone.tap("#undo")
    phone.reads("#step", "Page 2 is in")
    phone.reads(".pages", "removed")
    phone.shows("collecting")
    phone.tap("#finish")
    assert station.documents(1) == [[0, 2]]


def test_a_jam_and_a_duplex_say_the_next_step_and_a_document_is_discarded_only_on_purpose(phone, station):
    visit(phone, station, document={"manual_duplex": True})
    station.scanner.fail("read", "jam", skip=1)
    station.scan(1, 3)
    phone.reads("#step", "The scan stopped after page 1")
    phone.reads("#state", "Needs attention")
    phone.shows("jam")
    station.scan(3)
    phone.reads("#step", "2 fronts are in. Turn the stack over")
    phone.shows("duplex")
    phone.tap("#discard")
    phone.shows("discard")
    assert station.status()["open_pages"] == 2
    phone.tap("#confirm-yes")
    assert station.documents(0) == []


def test_pages_are_reviewed_moved_turned_removed_and_split(phone, station):
    visit(phone, station, document={"review": True})
    station.scan(1, 2, BLANK, 3, 4)
    phone.until(lambda: phone.texts(".pages button") == ["1", "2", "3 · blank", "4", "5"])
    phone.tap(".pages button:nth-of-type(2)")
    for button in ("earlier", "turn", "next", "remove"):
        phone.tap(f"#page-{button}")
        phone.reads("#page-title", {"next": "Page 2 of 5", "remove": "removed"}.get(button, "Page 1 of 5"))
    for button in ("next", "next", "next", "split"):
        phone.tap(f"#page-{button}")
    phone.reads("#page-split", "Join")
    phone.shows("page")
    phone.browser.back()
    phone.reads(".pages", "A new document begins")
    phone.browser.execute_script("scrollTo(0, 250)")
    phone.shows("review")
    assert station.ask("draft")["page_list"][0]["rotation"] == 90
    phone.tap(".review .main")
    assert sorted(station.documents(2)) == [[2, 3], [4]]


def test_photographs_are_uploaded_and_the_document_opens_gets_a_page_is_made_again_and_deleted(
    phone, station, tmp_path
):
    visit(phone, station)
    phone.tap("#upload")
    for number in (1, 2):
        (path := tmp_path / f"photo {number}.jpg").write_bytes(image_file(number, kind="JPEG"))
        phone.find("#upload-camera").send_keys(str(path))
    phone.reads("#upload-step", "2 files so far")
    phone.shows("upload")
    phone.tap("#upload-send")
    assert station.documents(1) == [[1, 2]]

    def open_latest():
        latest = station.listed()[0]["id"]
        phone.until(lambda: latest in phone.find(".summary img").get_attribute("src"))
        phone.tap(".summary")
        return latest

    open_latest()
    phone.until(lambda: phone.find("#document-pages img").get_property("naturalWidth") > 1000)
    phone.shows("document")
    phone.tap("#document-reopen")
    phone.reads("#step", "Page 2 is in")
    phone.tap("#scan")
    phone.reads("#step", "Page 3 is in")
    phone.tap("#finish")
    assert station.documents(2)[1] == [1, 2, 0]
    open_latest()
    phone.tap("#document-again")
    phone.until(phone.find("#remake").is_displayed)
    Select(phone.find("#remake-language")).select_by_visible_text("German")
    phone.shows("remake")
    phone.tap("#remake button")
    assert language_of(station.pdfs(3)[2]) == "de"
    latest = open_latest()
    phone.tap("#document-delete")
    phone.tap("#confirm-yes")
    phone.until(lambda: latest not in phone.find(".summary img").get_attribute("src"))


def test_a_lost_folder_is_explained_and_its_document_can_be_downloaded_meanwhile(phone, station, tmp_path):
    phone.browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": f"{tmp_path}/got"}
    )
    visit(phone, station)
    station.drop.symlink_to(tmp_path / "share")
    station.scan(1)
    phone.reads("#events", "the folder is gone")
    phone.reads("#state", "Needs attention")
    phone.reads("#documents li", "waiting for folder")
    phone.shows("lost-folder")
    phone.tap(".files a")
    assert numbers_in(*wait_for(lambda: list(tmp_path.glob("got/*.pdf")))) == [1]
    (tmp_path / "share").mkdir()
    phone.until(lambda: phone.find("#state").text == "Ready" and not phone.texts(".event.problem p"))
    assert station.documents(1) == [[1]]
    station.drop.unlink()


def test_a_hung_station_is_shown_as_such_until_it_is_back_and_so_is_one_without_a_scanner(phone, station):
    visit(phone, station)
    station.send(signal.SIGSTOP)
    try:
        phone.reads("#state", "The station does not answer")
        phone.browser.execute_script("import('./static/api.js').then((api) => api.attempt(() => api.ask('x', {}, 1)))")
        phone.reads("#notice", "The station does not answer")
        phone.shows("hung")
        assert not phone.find("#scan").is_enabled()
    finally:
        station.send(signal.SIGCONT)
    phone.reads("#state", "Ready")
    assert "does not answer" not in phone.find("body").text
    station.scanner.set("devices", "")
    phone.reads("#state", "No scanner")
    phone.shows("no-scanner")


def test_the_list_goes_on_shows_all_as_text_marks_matches_and_downloads_the_right_file(phone, tmp_path):
    phone.browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": f"{tmp_path}/got"}
    )
    delivered(tmp_path / "state", "a-00", f"😀 La biblio-\nthèque. {PROSE}", "scan.pdf", title="Harbour dues")
    for number in range(1, 60):
        delivered(tmp_path / "state", f"a-{number:02}", MARKUP, "scan.pdf", title=MARKUP).add_notes([MARKUP])
    with idle_station(tmp_path) as station, served(station) as server:
        station.events.tell(Event(Kind.SCANNER_CHANGED, MARKUP))
        phone.browser.get(server.url)
        phone.until(lambda: phone.texts("h3") == [MARKUP] * 50)
        assert phone.texts(".note") == [MARKUP] * 50 and phone.texts(".event p") == [f"{MARKUP}."]
        phone.tap(".event button")
        phone.until(lambda: not phone.texts(".event p"))
        phone.tap("#more")
        phone.until(lambda: phone.texts("h3")[59:] == ["Harbour dues"] and not phone.find("#more").is_displayed())
        phone.find("#search").send_keys("bibliotheque dues")
        phone.until(lambda: phone.texts("mark") == ["dues", "biblio-thèque"])
        phone.shows("search")
        phone.tap(".files a")
        phone.until(lambda: [path.read_bytes() for path in tmp_path.glob("got/*.pdf")] == [b"%PDF-a-00"])
        (tmp_path / "state/history/a-00/document.pdf").unlink()
        phone.tap(".files a")
        phone.reads("#notice", "no longer in the drop folder")
        assert phone.browser.title == "Scanwright"


def test_a_document_shows_its_state_at_each_destination(phone, tmp_path):
    document = written(tmp_path / "state/outbox/a-1", PROSE, title="Dues", destinations=["folder", "archive", "mail"])
    document.set_delivery("folder", Delivery("delivered"))
    document.set_delivery("mail", Delivery("refused", "the mail is too large"))
    with idle_station(tmp_path) as station, served(station) as server:
        phone.browser.get(server.url)
        phone.until(lambda: phone.texts(".destinations span") == ["✓ folder", "waiting for archive", "✗ mail"])
        phone.shows("destinations")


def test_the_token_is_asked_for_once(phone, tmp_path):
    with idle_station(tmp_path) as station, served(station, token="secret") as server:
        phone.browser.get(server.url)
        phone.until(phone.find("#token").is_displayed)
        phone.find("#token").send_keys("guess\n")
        phone.reads("#notice", "not the token")
        phone.shows("locked")
        phone.find("#token").clear()
        phone.find("#token").send_keys("secret\n")
        phone.reads("#none", "Nothing has been scanned yet")
        phone.browser.refresh()
        phone.reads("#events", "A wrong token came from")
