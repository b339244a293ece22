"""Every page, in both languages: axe-core finds nothing, and nothing scrolls sideways on a phone.

SCREENSHOTS=folder also saves a picture of each.
"""

import os
import re
import time
from email import message_from_bytes
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.site import (
    PAPER_COURSES,
    PAPER_RANKINGS,
    PHONE,
    choose_file,
    free_port,
    new_round,
    press,
    running_site,
)

WCAG = {
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"],
    "resultTypes": ["violations"],
}
DESKTOP = {"width": 1200, "height": 800}
SCROLLING_SIDEWAYS = """[document.documentElement, ...document.querySelectorAll('table')]
    .filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.tagName)"""


class Inbox(list):
    async def handle_DATA(self, server, session, envelope):
        self.append(message_from_bytes(envelope.content).get_payload(decode=True).decode())
        return "250 OK"

    def first_link(self):
        deadline = time.monotonic() + 60
        while not self and time.monotonic() < deadline:
            time.sleep(0.1)
        return re.search(r"http\S+token=\S+", self[0])[0]


class Inspector:
    def __init__(self):
        self.axe, self.faults, self.count = Axe(), [], 0

    def look(self, page, address=None):
        """English at both widths, then Japanese on a phone."""
        if address:
            page.goto(address)
        expect(page.locator("[data-live]")).to_have_count(0)
        self.count += 1
        self._check(page, "en", DESKTOP, with_axe=True)
        self._check(page, "en", PHONE, with_axe=False)
        japanese = page.context.new_page()
        japanese.set_extra_http_headers({"Accept-Language": "ja"})
        japanese.goto(page.url)
        self._check(japanese, "ja", PHONE, with_axe=True)
        japanese.close()
        page.set_viewport_size(DESKTOP)

    def _check(self, page, language, size, with_axe):
        page.set_viewport_size(size)
        assert page.get_attribute("html", "lang") == language
        found = [f"{tag} scrolls sideways" for tag in page.evaluate(SCROLLING_SIDEWAYS)]
        if with_axe:
            violations = self.axe.run(page, options=WCAG).response["violations"]
            found += [f"{v['id']}: {v['nodes'][0]['html'][:120]}" for v in violations]
        self.faults += [f"{page.url} ({language}, {size['width']}): {fault}" for fault in found]
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{language}-{size['width']}-{self.count:02}.png", full_page=True)


@pytest.fixture
def inbox():
    received = Inbox()
    received.port = free_port()
    server = Controller(received, hostname="127.0.0.1", port=received.port, ready_timeout=60)
    server.start()
    yield received
    server.stop()


@pytest.fixture
def site(browser, tmp_path, inbox):
    mail = {"EMAIL_URL": f"smtp://127.0.0.1:{inbox.port}", "FAIRSEAT_MAIL_FROM": "seats@example.org"}
    with running_site(browser, tmp_path, **mail) as started:
        yield started


def test_every_page(site, new_page, inbox):
    inspector, clerk, student = Inspector(), new_page(site, staff=True), new_page(site)
    look = inspector.look
    for address in ("/sign-in/", "/staff/sign-in/", "/staff/forgot-password/", "/sign-in/link/", "/nothing/"):
        look(student, address)
    look(clerk, "/staff/")
    look(clerk, "/staff/rounds/new/")
    clerk.get_by_label("Round name").fill("Empty")
    press(clerk, "Create the round")
    empty = clerk.url
    for part in ("", "students/", "runs/", "upload/courses/"):
        look(clerk, empty + part)

    round_url = new_round(clerk, "First-year seminars, spring (made up)", PAPER_COURSES, rankings=PAPER_RANKINGS)
    look(clerk)
    press(clerk, "Let students rank here first")
    look(clerk)
    for content in ("student_id,choice_1\n001,Topik A\n", "student_id,name,choice_1\n001,Other,E\n009,New,A\n"):
        clerk.goto(round_url + "upload/rankings/")
        choose_file(clerk, "File with the rankings", content)
        look(clerk)
    for part in ("courses/", "courses/1/", "courses/1/remove/", "students/", "students/new/", "students/1/"):
        look(clerk, round_url + part)
    for part in ("students/1/rank/", "mail/", "settings/", "colleagues/"):
        look(clerk, round_url + part)

    student.goto("/sign-in/")
    student.get_by_label("E-mail address").fill("s5@example.org")
    press(student, "Send me a link")
    look(student, inbox.first_link())
    press(student, "Sign in")
    look(student)
    press(student, "Change my ranking")
    look(student)

    clerk.goto(round_url + "runs/")
    press(clerk, "Run all three methods")
    look(clerk)
    press(clerk, "Who differs?")
    look(clerk)
    for question in ("The trade-off", "Do the weights matter?", "Where a seat helps"):
        clerk.goto(round_url + "runs/3/")
        clerk.get_by_role("button", name=question).click()
        clerk.wait_for_url("**/explore/**")
        look(clerk)
    for part in ("runs/", "runs/3/", "runs/3/what-if/", "runs/3/students/", "runs/3/publish/"):
        look(clerk, round_url + part)
    press(clerk, "Publish")
    look(clerk)
    clerk.goto(round_url + "runs/3/students/")
    clerk.get_by_role("link", name="005").click()
    look(clerk)
    look(clerk, round_url + "log/")
    look(clerk, "/staff/")
    look(student, "/my/")
    assert inspector.faults == []
