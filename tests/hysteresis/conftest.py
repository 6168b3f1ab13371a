import numpy as np
import pytest

from coldframe.hysteresis import protocols
from coldframe.hysteresis.laws.pinching4 import Pinching4


@pytest.fixture(scope="session")
def known():
    """A spring in mm and kN, from which tests make records whose right answer is known."""
    return Pinching4(backbone=((0.5, 1.0), (2.5, 2.0), (7.0, 2.6), (16.0, 0.7)), r_disp=0.45, r_force=0.15, u_force=0.0)


@pytest.fixture(scope="session")
def loops(known):
    u = protocols.history(protocols.fema461(15.0), step=0.1)
    return u, known.forces(u)


@pytest.fixture(scope="session")
def record_file(loops, tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "screw.csv"
    np.savetxt(path, np.column_stack(loops), delimiter=",", header="slip (mm),force (kN)", comments="")
    return path


@pytest.fixture(scope="session")
def in_opensees():
    """Replay a history through OpenSees's own material."""
    from coldframe.builders.opensees import load

    ops = load()

    def replay(arguments, history):
        ops.wipe()
        ops.uniaxialMaterial("Pinching4", 1, *arguments)
        ops.testUniaxialMaterial(1)
        return np.array([(ops.setStrain(value), ops.getStress())[1] for value in history.tolist()])

    return replay
