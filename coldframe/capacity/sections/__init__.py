"""Sections: their dimensions, centrelines and properties."""
