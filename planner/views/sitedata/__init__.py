"""A new site, the overview of its data, the site check and the map editor."""
