"""What in a site's data stands in the way of a plan, found without solving."""

from planner.sitecheck.check import check_site
from planner.sitecheck.finding import Finding

__all__ = ["Finding", "check_site"]
