"""Names, values, cells and pictures as people give and get them. Nothing here needs the database."""
