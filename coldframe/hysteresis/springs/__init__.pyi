# The public names of this folder. Each is imported when it is first used.
from .backbone import BackboneSpring as BackboneSpring, DamageRule as DamageRule
from .fitted import SavedSpring as SavedSpring, TestedSpring as TestedSpring
from .hysteretic import HystereticSpring as HystereticSpring
