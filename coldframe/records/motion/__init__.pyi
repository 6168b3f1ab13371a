# The public names of this folder. Each is imported when it is first used.
from .motion import GroundMotion as GroundMotion, Motion as Motion, read_motion as read_motion
