"""Sheathed and strap-braced walls, each usable alone or in a building."""
