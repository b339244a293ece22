from playwright.sync_api import expect

from tests.browser.site import (
    COUNT_CLICKS,
    PAPER_COURSES,
    PAPER_RANKINGS,
    choose_file,
    clicks,
    downloaded,
    new_round,
    personal_codes,
    press,
    sign_in,
)


def courses_by_student(book):
    rows = list(book["Students"].values)
    header = next(row for row in rows if "Student ID" in row)
    return {row[header.index("Student ID")]: row[header.index("Course")] for row in rows[rows.index(header) + 1 :]}


def test_from_a_new_round_to_the_workbook(site, new_page):
    clerk, phone = new_page(site, staff=True), new_page(site, phone=True)
    round_url = new_round(clerk, "Whole job", PAPER_COURSES, roster="student_id,name\n005,Sample 5\n")
    press(clerk, "Open the round")
    sign_in(phone, personal_codes(clerk, round_url)["005"])
    for code in "DEABC":
        phone.get_by_label(f"Add: {code} Topic {code}").tap()
    press(phone, "Save ranking")
    expect(phone.get_by_text("Your ranking is saved.")).to_be_visible()

    clerk.goto(round_url + "upload/rankings/")
    choose_file(clerk, "File with the rankings", "".join(PAPER_RANKINGS.splitlines(keepends=True)[:-1]))
    press(clerk, "Import")
    press(clerk, "Close ranking now…")
    press(clerk, "Close ranking")
    press(clerk, "Run all three methods")
    for z in ("(4, 0, 0, 0, 1)", "(1, 4, 0, 0, 0)"):
        expect(clerk.get_by_role("cell", name=z).first).to_be_visible()
    expect(clerk.locator("[data-live]")).to_have_count(0)
    phone.reload()
    expect(phone.get_by_text("Your result will appear here")).to_be_visible()

    press(clerk.get_by_role("region", name="Run 3: Lexmin"), "Publish…")
    press(clerk, "Publish")
    book = downloaded(clerk, "Excel rosters")
    got = courses_by_student(book)
    assert {got.pop("001"), got.pop("002")} == {"A", "B"} and got == {"003": "C", "004": "D", "005": "E"}
    assert "005" in [cell for row in book["E Topic E"].values for cell in row]
    phone.reload()
    expect(phone.locator(".result")).to_contain_text("E Topic E")


def test_two_files_become_rosters_in_eight_clicks(site, new_page):
    clerk = new_page(site, staff=True)
    clerk.add_init_script(COUNT_CLICKS)
    new_round(clerk, "Few steps", PAPER_COURSES, rankings=PAPER_RANKINGS)
    press(clerk, "Run all three methods")
    assert len(courses_by_student(downloaded(clerk, "Excel rosters"))) == 5
    assert 0 < clicks(clerk) <= 8


def test_choosing_a_point_explaining_it_and_a_late_change(site, new_page):
    clerk, phone = new_page(site, staff=True), new_page(site, phone=True)
    round_url = new_round(clerk, "Deciding", PAPER_COURSES, rankings=PAPER_RANKINGS)
    press(clerk, "Run all three methods")
    expect(clerk.get_by_role("link", name="Excel rosters")).to_have_count(3)
    clerk.get_by_role("button", name="The trade-off").click()
    expect(clerk.get_by_role("button", name="Keep as a run")).to_have_count(5)
    expect(clerk.locator("[data-live]")).to_have_count(0)
    press(clerk.get_by_role("row", name="(2, 2, 1, 0, 0)"), "Keep as a run")
    press(clerk, "Publish…")
    press(clerk, "Publish")
    got = courses_by_student(downloaded(clerk, "Excel rosters"))
    winner, loser = sorted(["001", "002"], key=got.get)

    sign_in(phone, personal_codes(clerk, round_url)[loser])
    expect(phone.locator(".reasons dt").first).to_have_text("A Topic A")
    expect(phone.locator("[data-live]")).to_have_count(0)
    if phone.get_by_role("button", name="Work out the reasons").count():
        press(phone, "Work out the reasons")
    expect(phone.locator(".reasons dd").first).to_contain_text("lottery")

    press(clerk, "Students")
    clerk.get_by_role("link", name=winner).click()
    clerk.get_by_label("Withdrawn").check()
    press(clerk, "Save")
    press(clerk, "Handle the late changes")
    press(clerk, "Solve again, keeping places")
    expect(clerk.locator("section", has_text="Who would move").get_by_role("row", name=loser)).to_contain_text(
        "A Topic A"
    )
    press(clerk, "Publish…")
    press(clerk, "Publish")
    expect(clerk.get_by_text("Published version 2")).to_be_visible()
    phone.reload()
    expect(phone.locator(".result")).to_contain_text("A Topic A")


def test_a_double_click_makes_one_round(site, new_page):
    clerk = new_page(site, staff=True)
    clerk.goto("/staff/rounds/new/")
    clerk.get_by_label("Round name").fill("Only once")
    sent = clerk.evaluate(
        """() => {
            const form = document.querySelector("main form");
            const send = () => form.dispatchEvent(new Event("submit", { bubbles: true, cancelable: true }));
            return [send(), send()];
        }"""
    )
    assert sent == [True, False]
