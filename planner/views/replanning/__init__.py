"""Pages for the versions of a plan: listing, comparing, publishing and changing them."""
