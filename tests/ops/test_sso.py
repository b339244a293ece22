import secrets
from urllib.parse import parse_qs, urlsplit

import oidc_provider_mock
import pytest
import requests
from django.db import connection
from django.test import Client
from joserfc.jwk import RSAKey

from accounts import sso
from allocation.site import environment
from tests.ops.servers import free_port
from tests.web import make
from tests.web.make import text, url

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

REFUSED = "did not work"


@pytest.fixture
def round(db):
    return make.round(make.staff("clerk@example.org"), make.PAPER_COURSES, make.PAPER_LISTS)


@pytest.fixture(scope="module")
def issuer():
    person = oidc_provider_mock.User(sub="opaque", claims={"preferred_username": "s2@example.edu"})
    with oidc_provider_mock.run_server_in_thread(require_nonce=True, user_claims=[person]) as server:
        yield f"http://localhost:{server.server_port}"


@pytest.fixture
def oidc(settings, issuer, round, monkeypatch):
    monkeypatch.setenv("no_proxy", "localhost,127.0.0.1")
    settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = issuer, "seats", "a secret"
    sso._client.cache_clear()


def answer(authorize_url, **choice):
    """Sign in at the provider, and return where it sends the browser."""
    back = urlsplit(requests.post(authorize_url, choice, allow_redirects=False, timeout=60).headers["Location"])
    return f"{back.path}?{back.query}"


def sign_in(client, **choice):
    return text(client.get(answer(client.get(url("oidc_start")).url, **choice), follow=True))


def test_both_are_off_by_default(client, db):
    assert [client.get(url(name)).status_code for name in ("oidc_start", "oidc_done", "shibboleth")] == [404] * 3
    assert "university account" not in text(client.get(url("sign_in")))


def test_oidc_finds_the_student_on_the_roster(client, oidc):
    assert f'href="{url("oidc_start")}"' in client.get(url("sign_in")).content.decode()
    assert "Sample s1" in sign_in(client, sub="s1")
    assert client.get(url("dashboard")).status_code == 302


def test_oidc_asks_with_pkce_and_a_nonce(client, oidc):
    asked = parse_qs(urlsplit(client.get(url("oidc_start")).url).query)
    assert asked["code_challenge_method"] == ["S256"] and asked["nonce"] and asked["scope"] == ["openid profile"]


def test_a_stranger_is_told_that_they_are_on_no_roster(client, oidc):
    assert "on no roster" in sign_in(client, sub="visitor")


def test_the_id_can_be_another_claim_with_a_suffix(client, oidc, settings):
    settings.OIDC_CLAIM, settings.SSO_ID_SUFFIX = "preferred_username", "@example.edu"
    assert "Sample s2" in sign_in(client, sub="opaque")


@pytest.mark.parametrize(("subject", "expected"), [("opaque", "Sample s3"), ("someone else", REFUSED)])
def test_a_claim_that_the_token_lacks_is_asked_for(client, oidc, settings, monkeypatch, subject, expected):
    settings.OIDC_CLAIM = "number"
    monkeypatch.setattr(sso._provider(), "userinfo", lambda token: {"sub": subject, "number": ["s3"]})
    assert expected in sign_in(client, sub="opaque")


def test_a_missing_claim_is_refused_and_logged(client, oidc, settings, caplog):
    settings.OIDC_CLAIM = "number"
    assert REFUSED in sign_in(client, sub="s1")
    assert "the claim number" in caplog.text


def test_a_student_who_declines_is_back_at_the_start(client, oidc):
    assert REFUSED in sign_in(client, action="deny")


def test_an_answer_works_once_and_only_in_the_browser_that_asked(client, oidc):
    back = answer(client.get(url("oidc_start")).url, sub="s1")
    assert REFUSED in text(Client().get(back, follow=True))
    assert "Sample s1" in text(client.get(back, follow=True))
    assert REFUSED in text(client.get(back, follow=True))
    assert REFUSED in text(Client().get(url("oidc_done"), follow=True))


def test_a_token_for_another_request_is_refused(client, oidc):
    asked = client.get(url("oidc_start")).url.replace("nonce=", "nonce=other")
    assert REFUSED in text(client.get(answer(asked, sub="s1"), follow=True))


def test_a_token_signed_with_another_key_is_refused(client, oidc):
    keys = sso._provider().fetch_jwk_set()["keys"]
    keys[0]["n"] = RSAKey.generate_key(2048).as_dict()["n"]
    assert REFUSED in sign_in(client, sub="s1")


def test_a_token_from_another_issuer_is_refused(client, oidc, settings, issuer, monkeypatch):
    provider = sso._provider()
    monkeypatch.setattr(sso, "_provider", lambda: provider)
    settings.OIDC_ISSUER = f"{issuer}/another"
    assert REFUSED in sign_in(client, sub="s1")


def test_a_provider_that_is_down_gives_a_plain_message(client, oidc, settings):
    settings.OIDC_ISSUER = f"http://127.0.0.1:{free_port()}"
    assert REFUSED in text(client.get(url("oidc_start"), follow=True))


@pytest.fixture
def shibboleth(settings, round):
    settings.SHIBBOLETH_HEADER, settings.TRUSTED_PROXIES = "X-Student-Id", environment.networks("127.0.0.2")

    def visit(value, peer="127.0.0.2", page="shibboleth"):
        headers = {"X-Student-Id": value, "X-Forwarded-For": "127.0.0.2"}
        return text(Client(REMOTE_ADDR=peer).get(url(page), headers=headers, follow=True))

    return visit


def test_the_header_counts_only_from_the_proxy_and_only_on_its_own_route(shibboleth):
    assert "Sample s1" in shibboleth("s1")
    assert "on no roster" in shibboleth("visitor")
    assert REFUSED in shibboleth("s1", peer="127.0.0.3")
    assert "Sample s1" not in shibboleth("s1", page="my_rounds")


@pytest.mark.parametrize("value", ["", "(null)", "s1;s2", "s1,s2", "s1\0"])
def test_the_header_must_hold_one_id(shibboleth, value):
    assert REFUSED in shibboleth(value)


def test_an_id_of_another_university_is_refused(shibboleth, settings):
    settings.SSO_ID_SUFFIX = "@example.edu"
    assert "Sample s1" in shibboleth("s1@example.edu")
    assert REFUSED in shibboleth("s1@example.org") and REFUSED in shibboleth("s1")


@pytest.mark.slow
@pytest.mark.parametrize("start", ["start_web", "start_embedded"])
def test_real_servers_sign_students_in_and_log_no_tokens(new_site, issuer, start):
    client_secret, token = secrets.token_hex(), secrets.token_hex()
    site = new_site(
        FAIRSEAT_OIDC_ISSUER=issuer,
        FAIRSEAT_OIDC_CLIENT_ID="seats",
        FAIRSEAT_OIDC_CLIENT_SECRET=client_secret,
        FAIRSEAT_SHIBBOLETH_HEADER="X-Student-Id",
        FAIRSEAT_TRUSTED_PROXIES="127.0.0.1",
        no_proxy="localhost",
    )
    getattr(site, start)()
    with site.models():
        make.round(make.staff("clerk@example.org"), make.PAPER_COURSES, make.PAPER_LISTS)
    assert "Sample s1" in site.browser(headers={"X-Student-Id": "s1"}).get(url("shibboleth")).text
    assert REFUSED in site.browser(headers={"X_Student_Id": "s1"}).get(url("shibboleth")).text
    browser = site.browser()
    back = answer(browser.get(url("oidc_start")).path, sub="s2")
    assert "Sample s2" in browser.get(back).text
    assert REFUSED in browser.get(back).text

    link = f"{url('open_link')}?token={token}"
    assert browser.post(link).status == 410
    assert site.browser(headers={"Host": "other.example.org"}).get(link).status == 400
    malformed = site.browser().connection
    malformed.send(f"GET {link}\r\n\r\n".encode())
    assert malformed.sock.recv(100)
    with site.models():
        connection.cursor().execute("DROP TABLE accounts_signinlink")
    assert browser.get(link).status == 500

    assert "Internal Server Error" in site.logs and "university sign-in failed" in site.logs
    hidden = [token, client_secret, *(values[0] for values in parse_qs(urlsplit(back).query).values())]
    assert [secret for secret in hidden if secret in site.logs] == []
