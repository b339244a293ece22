"""A real Fairseat, and the steps that people take on it."""

import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass

import openpyxl
from playwright.sync_api import expect

PHONE = {"width": 360, "height": 740}
PASSWORD = "plum orchard ladder"
PAPER_COURSES = "code,name,capacity\n" + "".join(f"{code},Topic {code},1\n" for code in "ABCDE")
PAPER_RANKINGS = "student_id,name,email,choice_1,choice_2,choice_3,choice_4,choice_5\n" + "".join(
    f"00{n},Sample {n},s{n}@example.org,{','.join(choices)}\n"
    for n, choices in enumerate(["ABCDE", "ABCDE", "BCDEA", "CDEAB", "DEABC"], 1)
)
FIFTY_COURSES = "code,name,teacher,description,capacity\n" + "".join(
    f"F{n:02},Seminar {n},Sample Teacher {n},About {'volcanoes' if n == 42 else 'something else'}.,2\n"
    for n in range(1, 51)
)

# Counts what a person would: every click or tap on any page.
COUNT_CLICKS = (
    "addEventListener('click', e => e.detail && (localStorage.clicks = +(localStorage.clicks || 0) + 1), true)"
)


@dataclass
class Site:
    url: str
    staff_session: dict


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running_site(browser, folder, **settings):
    port = free_port()
    environment = {k: v for k, v in os.environ.items() if k != "DATABASE_URL"} | {"FAIRSEAT_DATA_DIR": str(folder)}
    command = [sys.executable, "-m", "allocation", "serve", "--port", str(port)]
    with subprocess.Popen(command, env=environment | settings, stdout=subprocess.PIPE, text=True) as server:
        try:
            link = next(word for line in server.stdout for word in line.split() if "token=" in word)
            page = browser.new_page()
            page.goto(link)
            page.get_by_label("E-mail address").fill("clerk@example.org")
            for field in page.locator("[type=password]").all():
                field.fill(PASSWORD)
            press(page, "Save and sign in")
            expect(page.get_by_text("No rounds yet")).to_be_visible()
            session = page.context.storage_state()
            page.close()
            yield Site(f"http://127.0.0.1:{port}", session)
        finally:
            server.terminate()


def control(scope, name):
    return (
        scope.get_by_role("button", name=name, exact=True).or_(scope.get_by_role("link", name=name, exact=True)).first
    )


def press(scope, name):
    control(scope, name).click()


def clicks(page):
    return int(page.evaluate("localStorage.clicks || 0"))


def choose_file(page, label, content, name="file.csv"):
    with page.expect_file_chooser() as chooser:
        page.get_by_label(label).click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content.encode()})
    page.wait_for_url("**/preview/**")


def new_round(page, name, courses, **students):
    """Give `roster` or `rankings`. Returns the round's address."""
    page.goto("/staff/")
    press(page, "New round")
    page.get_by_label("Round name").fill(name)
    press(page, "Create the round")
    for kind, content in {"courses": courses, **students}.items():
        choose_file(page, f"File with the {kind}", content)
        press(page, "Import")
    expect(page.get_by_text("is imported")).to_be_visible()
    return page.url


def downloaded(scope, name):
    with getattr(scope, "page", scope).expect_download() as download:
        press(scope, name)
    with download.value.path().open("rb") as file:
        return openpyxl.load_workbook(file)


def personal_codes(page, round_url):
    page.goto(round_url + "mail/")
    return {row[0]: row[3] for row in downloaded(page, "Download the sheet").active.values}


def sign_in(page, code):
    page.goto("/sign-in/")
    page.get_by_label("Personal code").fill(code)
    page.keyboard.press("Enter")
    page.wait_for_url("**/my/*/**")
