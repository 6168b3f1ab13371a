"""Single members: studs, joists and headers."""
