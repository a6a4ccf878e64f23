"""The pages on which planners enter a site's data. Importing a module registers its tables."""

from planner.admin import access, calendars, crew, dated, instruments, network, settings
from planner.admin.site import admin_site

__all__ = ["access", "admin_site", "calendars", "crew", "dated", "instruments", "network", "settings"]
