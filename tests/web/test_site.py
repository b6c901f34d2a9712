"""What holds for every page: headers, CSRF, error pages and the handling of forms."""

import re
from importlib.resources import files

import pytest

from api.app import create_app
from api.web.forms import typed_number
from api.web.navigation import navigation
from api.web.security import local_path
from api.web.site import routers
from api.web.visit import Anyone, SignedIn
from tests.support.pages import Visitor, routes_of, text_of


def test_an_unknown_address_gets_a_page_with_a_strict_policy(app):
    page = Visitor(app).get("/nothing-here")
    assert page.status_code == 404
    assert "Page not found" in text_of(page)
    assert "default-src 'none'" in page.headers["content-security-policy"]
    assert "unsafe" not in page.headers["content-security-policy"]


def test_static_files_are_served_under_addresses_that_browsers_can_keep(app):
    visitor = Visitor(app)
    addresses = re.findall(r'"(/static/[^"]+)"', visitor.get("/nothing-here").text)
    assert len(addresses) >= 5
    assert all("immutable" in visitor.get(address).headers["cache-control"] for address in addresses)


def test_cookies_are_secure_and_bound_to_the_host_behind_https(fresh_portal):
    cookie = Visitor(create_app(fresh_portal(public_url="https://127.0.0.1"))).get("/nothing").headers["set-cookie"]
    assert cookie.startswith("__Host-cbam_csrf=")
    assert {"Secure", "HttpOnly", "SameSite=lax"} <= set(cookie.split("; "))


def test_every_route_takes_a_visit_and_so_checks_the_csrf_token():
    checks = {kind.__metadata__[0].dependency for kind in (Anyone, SignedIn)}

    def is_checked(dependant):
        return dependant.call in checks or any(map(is_checked, dependant.dependencies))

    routes = routes_of(routers())
    assert [route.path for route in routes if route.methods != {"GET"} and not is_checked(route.dependant)] == []


def test_no_page_has_inline_script_or_style_or_marks_text_as_safe():
    forbidden = re.compile(r"<style|\sstyle=|\son[a-z]+=\"|<script(?![^>]*\ssrc=)|\|\s*safe\b")
    pages = (files("templates") / "pages").rglob("*.html")
    assert [page.name for page in pages if forbidden.search(page.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize("target", ["//other.example", "https://other.example", "/\\other.example", "/\t/x", "", None])
def test_a_next_address_never_leaves_the_site(target):
    assert local_path(target) == "/"
    assert local_path("/reports/1?tab=a") == "/reports/1?tab=a"


def test_the_navigation_follows_the_roles_and_marks_the_current_part():
    links = navigation({"verifier"}, "/reports/rep_1/results")
    assert [link.href for link in links if link.current] == ["/verification"]
    assert "/installations" not in [link.href for link in links]


@pytest.mark.parametrize("text", ["1,500", "1.500"])
def test_a_typed_number_that_can_be_read_in_two_ways_is_asked_about(text):
    with pytest.raises(ValueError, match=r"1500 or 1\.5000"):
        typed_number(text)
