"""The page in headless Chromium, at the size of a phone."""

import os
import shutil

import pytest
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.support.ui import Select, WebDriverWait

from tests.daemon.web.fake_station import MARKUP, FakeStation, served

FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    for flag in [*FLAGS.split(), "disable-sync", *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.add_experimental_option(
        "mobileEmulation", {"deviceMetrics": {"width": 360, "height": 740, "pixelRatio": 2}}
    )
    # Given its path, Selenium does not try to download a driver.
    driver = shutil.which("chromedriver")
    assert driver, "chromedriver is missing; tools/test installs it"
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture
def station(tmp_path):
    return FakeStation(tmp_path)


def find(browser, selector):
    return browser.find_element("css selector", selector)


def titles(browser):
    return [title.text for title in browser.find_elements("css selector", "h3")]


def until(browser, condition):
    WebDriverWait(browser, 30, 0.05, [StaleElementReferenceException]).until(lambda _: condition())


def test_scan_shows_the_page_growing_and_finish_closes_the_document(browser, station):
    with served(station) as server:
        browser.get(server.url)
        until(browser, lambda: find(browser, "#state").text == "Ready")
        assert not find(browser, "#finish").is_enabled()
        Select(find(browser, "#profile")).select_by_value("photo")
        find(browser, "#scan").click()
        for station.rows in (80, 300):
            until(browser, lambda: find(browser, "#preview").get_property("naturalHeight") == station.rows)
        assert find(browser, "#preview").is_displayed() and not find(browser, "#scan").is_enabled()
        station.become(state="ready", open_pages=1)
        until(browser, lambda: "1 page so far" in find(browser, "#detail").text)
        find(browser, "#finish").click()
        until(browser, lambda: station.asked == ["photo", "finish"])
    until(browser, lambda: "does not answer" in find(browser, "#state").text)


def test_documents_are_shown_as_text_searched_and_downloaded(browser, station, tmp_path):
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": f"{tmp_path}/got"})
    with served(station) as server:
        browser.get(server.url)
        until(browser, lambda: titles(browser) == ["Harbour dues", MARKUP])
        until(browser, lambda: find(browser, "li img").get_property("naturalHeight") == 420)
        assert browser.execute_script("return document.documentElement.scrollWidth") == 360
        assert [note.text for note in browser.find_elements("css selector", ".note")] == [f"Keep {MARKUP}"]
        find(browser, "#search").send_keys("quay")
        until(browser, lambda: titles(browser) == ["Harbour dues"])
        find(browser, ".files a").click()
        until(browser, lambda: [path.read_bytes() for path in tmp_path.glob("got/*.pdf")] == [b"%PDF-b-2"])
        station.delivered[0].files["pdf"].unlink()
        find(browser, ".files a").click()
        until(browser, lambda: "no longer in the drop folder" in find(browser, "#notice").text)


def test_a_change_of_scanner_is_shown_as_text_beside_the_problems(browser, station):
    station.become(problems=("The folder is full.",), notices=(f"the scanner is now {MARKUP}",))
    with served(station) as server:
        browser.get(server.url)
        until(browser, lambda: find(browser, "#problems").text.splitlines()[1:] == [f"the scanner is now {MARKUP}"])


def test_the_token_is_asked_for_once(browser, station):
    with served(station, token="secret") as server:
        browser.get(server.url)
        until(browser, find(browser, "#token").is_displayed)
        find(browser, "#token").send_keys("guess\n")
        until(browser, lambda: "not the token" in find(browser, "#notice").text)
        find(browser, "#token").clear()
        find(browser, "#token").send_keys("secret\n")
        until(browser, lambda: len(titles(browser)) == 2)
        browser.refresh()
        until(browser, lambda: len(titles(browser)) == 2)
