# The public names of this folder. Each is imported when it is first used.
from .modes import Buckling as Buckling, buckling as buckling
