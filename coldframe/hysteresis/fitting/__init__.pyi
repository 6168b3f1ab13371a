# The public names of this folder. Each is imported when it is first used.
from .loops import Fit as Fit, fit as fit
