from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.models import User
from django.db.models import F
from django.test import Client

from tests.access.team import PASSWORD


def log_in(client, password, name="planner", **extra):
    return client.post("/login/", {"username": name, "password": password}, **extra)


def test_logging_in_returns_to_the_page_asked_for(client, team):
    assert client.get("/account/").url == "/login/?next=/account/"
    assert client.post("/login/?next=/account/", {"username": "viewer", "password": PASSWORD}).url == "/account/"
    assert client.get("/account/").status_code == 200
    assert client.get("/logout/").status_code == 405
    client.post("/logout/")
    assert client.get("/account/").status_code == 302


def test_logging_in_never_leaves_for_another_host(client, team):
    response = client.post("/login/", {"username": "viewer", "password": PASSWORD, "next": "//elsewhere.invalid/"})
    assert response.url == "/"


def test_five_wrong_passwords_block_that_name_at_that_address_for_a_while(client, team):
    assert [log_in(client, "wrong").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    blocked = log_in(client, PASSWORD)
    assert blocked.status_code == 429
    assert "Too many attempts" in blocked.text
    assert log_in(Client(), PASSWORD, "viewer").status_code == 302
    assert log_in(Client(), PASSWORD, REMOTE_ADDR="127.0.0.2").status_code == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert log_in(client, PASSWORD).status_code == 302


def test_the_admin_has_no_way_round_the_throttle(client, team):
    User.objects.create_superuser("root", password=PASSWORD)
    response = client.post("/admin/login/", {"username": "root", "password": PASSWORD})
    assert response.url.startswith("/login/")
    assert "_auth_user_id" not in client.session


def test_an_administrator_can_lift_a_block(client, admin_client, team):
    for _ in range(5):
        log_in(client, "wrong")
    assert "planner" in admin_client.get("/admin/axes/accessattempt/").text
    admin_client.post(f"/admin/axes/accessattempt/{AccessAttempt.objects.get().pk}/delete/", {"post": "yes"})
    assert log_in(client, PASSWORD).status_code == 302


@pytest.mark.parametrize("name", ["x" * 1_000, "a\0b", "<b>", ""])
def test_an_odd_name_is_only_a_wrong_name(client, db, name):
    assert log_in(client, "wrong", name).status_code == 200


def test_a_null_character_beside_a_wrong_password_breaks_nothing(client, team):
    assert client.post("/login/", {"username": "planner", "password": "wrong", "next": "/\0"}).status_code == 200


def test_a_wrong_password_is_not_kept(client, team):
    log_in(client, "nearly-the-password")
    assert "nearly-the-password" not in str(list(AccessAttempt.objects.values()))


def test_changing_the_password_ends_other_sessions(visit, client):
    here, elsewhere = visit("reader"), visit("reader")

    def change(old, new):
        return here.post("/account/password/", {"old_password": old, "new_password1": new, "new_password2": new})

    assert "old password was entered incorrectly" in change("wrong", "grout-curtain-77").text
    assert "too short" in change(PASSWORD, "weir").text
    assert change(PASSWORD, "grout-curtain-77").url == "/account/"
    assert here.get("/account/").status_code == 200
    assert elsewhere.get("/account/").status_code == 302
    assert log_in(client, "grout-curtain-77", "reader").status_code == 302
