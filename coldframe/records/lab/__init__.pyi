# The public names of this folder. Each is imported when it is first used.
from .reader import LabRecord as LabRecord, read_test as read_test
