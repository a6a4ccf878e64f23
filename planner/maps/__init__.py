"""Where a site's junctions and backgrounds are drawn, and cutting a gallery in two."""
