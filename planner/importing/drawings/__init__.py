"""Galleries from GeoJSON and DXF lines, and instruments placed by their coordinates."""
