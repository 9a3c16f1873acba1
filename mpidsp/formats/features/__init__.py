"""The lines and points in GeoJSON, OFDS, GeoPackages and shapefiles, not yet joined."""
