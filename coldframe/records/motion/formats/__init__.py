"""The file formats of the strong-motion networks."""
