"""Frames that stand by their joints: portal frames and unsheathed stud frames."""
