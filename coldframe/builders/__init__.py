"""A model as plain data, and as an OpenSees script in Python or Tcl."""
