import smtplib

from django.core.mail.backends.locmem import EmailBackend

from allocation.models import Round
from allocation.services import delivery, publishing, worker
from tests.web import make
from tests.web.make import text, url


def sent(mail_server):
    delivery.send_due()
    mails = {mail.to[0].split("@")[0]: mail for mail in mail_server}
    assert len(mails) == len(mail_server)
    mail_server.clear()
    return mails


def test_invitations_go_once_and_reminders_to_the_silent(clerk, staff, mail_server, client):
    round = make.round(clerk, {"A": 2, "B": 1}, {"s1": "A", "s2": "", "s3": ""})
    round.enrolments.filter(student_id="s3").update(withdrawn=True)
    for kind, recipients in (("invitation", {"s1", "s2"}), ("reminder", {"s2"})):
        staff.post(url("mail", round), {"send": kind})
        mails = sent(mail_server)
        assert set(mails) == recipients
        staff.post(url("mail", round), {"send": kind})
        assert sent(mail_server) == {}
    assert "Choose 2, best first" in text(client.post(make.link_in(mails["s2"]), follow=True))


def test_a_receipt_comes_in_the_language_that_the_student_used(round, mail_server):
    for key, language in (("s1", "ja"), ("s2", "en")):
        student = make.student(round, key)
        make.signed_in(student).post(
            url("rank", student), {"choice": ["C", "A"]}, headers={"accept-language": language}
        )
    mails = sent(mail_server)
    assert "1. C Topic C\n2. A Topic A" in mails["s1"].body and round.seed_hash in mails["s1"].body
    assert mails["s2"].subject.isascii() and not mails["s1"].subject.isascii()


def test_results_reach_the_unplaced_too_and_a_change_only_the_affected(clerk, staff, mail_server):
    round = make.round(clerk, {"A": 1, "B": 1}, {"s1": "A", "s2": "B", "s3": "B"})
    round.enrolments.filter(student_id="s2").update(priority=1)
    round.enrolments.filter(student_id="s3").update(exclude=["A"])
    make.published(round, send_mail=True)
    mails = sent(mail_server)
    assert "A Topic A" in mails["s1"].body and "no seat" in mails["s3"].body
    staff.post(url("course", round, round.courses.get(code="B")), {"capacity": 2})
    run = publishing.start_late_change(Round.objects.get(), clerk)
    worker.work()
    staff.post(url("publish", round, run), {"replaces": 1, "mail": "on"})
    assert {key: mail.subject for key, mail in sent(mail_server).items()} == {"s3": "Spring: your result has changed"}


def test_staff_see_what_failed_and_a_retry_sends_only_that(round, staff, mail_server, monkeypatch):
    def refuse_one(self, mails, send=EmailBackend.send_messages):
        if mails[0].to == ["s2@example.org"]:
            raise smtplib.SMTPRecipientsRefused({"s2@example.org": (550, b"Mailbox full")})
        return send(self, mails)

    staff.post(url("mail", round), {"send": "invitation"})
    with monkeypatch.context() as patch:
        patch.setattr(EmailBackend, "send_messages", refuse_one)
        assert len(sent(mail_server)) == 4
    assert "550 Mailbox full" in text(staff.get(url("mail", round)))
    staff.post(url("mail", round), {"retry": ""})
    assert set(sent(mail_server)) == {"s2"}


def test_without_a_server_the_page_says_so_and_the_sheet_has_the_results(round, staff):
    run = make.published(round, send_mail=True)
    assert "no mail server" in text(staff.get(url("mail", round)))
    rows = {row[0]: row for row in make.workbook(staff.post(url("code_sheet", round))).active.values}
    assert rows["s5"][-2:] == (run.course_labels["E"], "Choice 2")


def test_a_changed_result_names_the_earlier_course(clerk, staff, mail_server):
    round = make.round(clerk, {"A": 1, "B": 1}, {"s1": "AB"})
    make.published(round, send_mail=True)
    sent(mail_server)
    staff.post(url("student", round, make.student(round, "s1")), {"pinned": "B", "pin_reason": "timetable"})
    worker.work()
    staff.post(url("publish", round, 2), {"replaces": 1, "mail": "on"})
    assert "Your course: B Topic B\n\nBefore this change: A Topic A" in sent(mail_server)["s1"].body
