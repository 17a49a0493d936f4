"""Files as people save them, turned into clean typed tables and geometries."""
