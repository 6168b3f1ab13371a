# The public names of this folder. Each is imported when it is first used.
from .basic import Elastic as Elastic, ElasticPlastic as ElasticPlastic, Fracturing as Fracturing, Law as Law
