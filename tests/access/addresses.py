"""Who may use each address. A new address must be listed here, or the walk in test_every_address.py fails."""

from typing import NamedTuple

ADMINISTRATOR = frozenset({"administrator"})
PLANNERS = ADMINISTRATOR | {"planner"}
STAFF = PLANNERS | {"viewer"}
MEMBERS = STAFF | {"reader"}
ANY_PLANNER = PLANNERS | {"outsider"}  # the outsider plans another site
LOGGED_IN = MEMBERS | {"outsider"}
PUBLIC = LOGGED_IN | {"anonymous"}
NOBODY = frozenset()


class Rule(NamedTuple):
    """Those who may GET it, and those who may send anything else."""

    read: frozenset[str]
    write: frozenset[str]


_TABLES = "junction gallery device calendar instrumenttype instrument reader absence alertlevel"


def _each(pattern, names):
    return " ".join(pattern.format(name) for name in names.split())


_ADDRESSES = [
    # Pages
    (PUBLIC, PUBLIC, "login language"),
    (PUBLIC, NOBODY, "health feed"),  # the feed's key is its login
    (LOGGED_IN, NOBODY, "home sites api-docs"),
    (LOGGED_IN, LOGGED_IN, "account password-change"),
    (NOBODY, LOGGED_IN, "logout"),
    (NOBODY, {"planner"}, "token-revoke feed-revoke"),  # the walk uses the planner's own
    (ANY_PLANNER, ANY_PLANNER, "site-new"),
    (MEMBERS, NOBODY, "week my-round export"),
    (NOBODY, PLANNERS | {"reader"}, "mark"),
    (STAFF, NOBODY, "week-instruments week-devices week-map week-round job job-status"),
    (STAFF, NOBODY, "attention report report-download plan-list plan-dates plan-compare"),
    (
        STAFF,
        NOBODY,
        "background-placing background-picture instrument log-download unusual findings finding-photo reading-times",
    ),
    (NOBODY, PLANNERS, "unusual-note finding-close reading-time-accept"),
    (PLANNERS | {"reader"}, NOBODY, "field field-worker field-manifest field-pack"),
    (PLANNERS | {"reader"}, PLANNERS | {"reader"}, "field-sync typing-in"),
    (STAFF, PLANNERS, "log crew savings"),
    (PLANNERS, PLANNERS, "plan-new plan-replan plan-what-if plan-move import people person"),
    (PLANNERS, PLANNERS, "set-up background site-data map-add map-record log-entry"),
    (PLANNERS, NOBODY, "site-changes site-check map-editor import-template labels"),
    (
        NOBODY,
        PLANNERS,
        "job-stop job-again plan-publish round-lock person-remove person-password alert-start alert-end",
    ),
    # The API
    (PUBLIC, PUBLIC, "api-unknown"),
    (LOGGED_IN, NOBODY, "api-schema"),
    (LOGGED_IN, ANY_PLANNER, "api-site-list"),
    (MEMBERS, PLANNERS, "api-site-detail"),
    (MEMBERS, NOBODY, "api-rounds api-export"),
    (STAFF, PLANNERS, _each("api-{0}-list api-{0}-detail", _TABLES) + " api-job-list"),
    (STAFF, NOBODY, "api-job-detail api-plan-list api-plan-detail api-plan-compare"),
    (STAFF, PLANNERS, "api-mark-list api-mark-detail api-datedchange-detail"),
    (STAFF, NOBODY, "api-datedchange-list api-due api-report api-report-download api-plan-breaches"),
    (STAFF, NOBODY, "api-mark-changes api-timings api-fieldfinding-detail api-fieldfinding-photo"),
    (STAFF, PLANNERS, "api-fieldfinding-list"),
    (NOBODY, PLANNERS, "api-fieldfinding-close api-fieldfinding-reopen api-plan-lock api-plan-move"),
    (NOBODY, PLANNERS | {"reader"}, "api-entries"),
    (PLANNERS, NOBODY, "api-check"),
    (NOBODY, PLANNERS, "api-import api-job-stop api-plan-publish api-alertlevel-start api-alertlevel-end"),
    # The admin
    (LOGGED_IN, LOGGED_IN, "admin:login"),  # only redirects
    (ANY_PLANNER, ANY_PLANNER, _each("admin:{}", "index app_list logout password_change password_change_done jsi18n")),
    (ANY_PLANNER, ANY_PLANNER, "admin:planner_site_changelist admin:planner_site_add"),
    (ANY_PLANNER, NOBODY, "admin:autocomplete"),
    (ANY_PLANNER, ANY_PLANNER, "admin:planner_calendar_preview"),
    (PLANNERS, PLANNERS, _each("admin:planner_{0}_changelist admin:planner_{0}_add admin:planner_{0}_delete", _TABLES)),
    (PLANNERS, PLANNERS, _each("admin:planner_{0}_change admin:planner_{0}_history", _TABLES + " site")),
    (ANY_PLANNER, ANY_PLANNER, _each("admin:planner_{0}_redirect", _TABLES + " site datedchange")),
    (PLANNERS, PLANNERS, _each("admin:planner_datedchange_{}", "changelist change delete history")),
    (NOBODY, NOBODY, "admin:planner_datedchange_add"),
    (ADMINISTRATOR, ADMINISTRATOR, "admin:planner_site_delete"),
    (ADMINISTRATOR, ADMINISTRATOR, _each("admin:auth_user_{}", "changelist add change delete history password_change")),
    (ADMINISTRATOR, ADMINISTRATOR, _each("admin:axes_accessattempt_{}", "changelist delete history")),
    (ADMINISTRATOR, NOBODY, "admin:axes_accessattempt_change"),
    (NOBODY, NOBODY, "admin:axes_accessattempt_add"),
    (ANY_PLANNER, ANY_PLANNER, "admin:auth_user_redirect admin:axes_accessattempt_redirect"),
]
RULES = {name: Rule(read, write) for read, write, names in _ADDRESSES for name in names.split()}
