"""Elastic buckling against closed forms, a sine series and OpenSees."""

import math

import numpy as np
import pytest
from scipy.linalg import eigh

from coldframe.builders.commands import Analysis
from coldframe.builders.stages import Apply
from coldframe.capacity.s100.dsm import E, G
from coldframe.engines.opensees import run
from coldframe.systems.purlin.stability import elastic_buckling
from coldframe.systems.purlin.warping_model import BayModel
from coldframe.units import LENGTH

C = {"shape": "C", "lip_angle": "90 deg", "lip": "0.7 in"}


@pytest.fixture
def channel(roof):
    """Loaded on the top flange, straight above the shear centre."""

    def make(**changes):
        bay = roof(C, ends="simple", brace_offset=None, purlins=1, standoff="0 in", diaphragm_stiffness="none")
        return bay.replace(load_offset=LENGTH(-bay.seat[0]), **changes)

    return make


@pytest.mark.parametrize("sign", [1, -1])
def test_a_bare_beam_under_a_load_on_its_flange(channel, sign):
    bay = channel()
    p, L = bay.section.properties, bay.span
    Py, height = math.pi**2 * E * p.Iy / L**2, 0.459 * sign * p.top
    Mcr = 1.132 * Py * (math.sqrt(p.Cw / p.Iy + G * p.J / Py + height**2) - height)  # the three-factor formula
    assert elastic_buckling(bay, sign).critical_load * L**2 / 8 == pytest.approx(Mcr, rel=0.01)


def test_uplift_about_a_held_flange_matches_a_sine_series(channel):
    bay = channel(diaphragm_stiffness="rigid")
    p, L = bay.section.properties, bay.span
    z, k = (np.arange(400) + 0.5) * L / 400, np.arange(1, 8) * math.pi / L
    sines = np.sin(np.outer(k, z))
    stiffness = np.diag(E * (p.Cw + p.Iy * p.top**2) * k**4 + G * p.J * k**2) / 2
    bending = (sines * z * (L - z) / 2) @ sines.T * k**2 / 400
    softening = p.top * (bending + bending.T - np.eye(7) / 2)
    assert elastic_buckling(bay, -1).critical_load == pytest.approx(1 / eigh(softening, stiffness)[0].max(), rel=3e-3)


def test_opensees_loses_its_stiffness_at_the_same_load_for_a_channel_on_springs(channel):
    springs = {
        "rotational_restraint": "0.002 kip*in/rad/in",
        "clip_stiffness": "0.05 psi",
        "anchor_stiffness": "50 lbf/in",
    }
    bay = channel(diaphragm_stiffness="10 lbf/in", standoff="2 in", **springs)
    frame, critical = BayModel(bay), elastic_buckling(bay, -1).critical_load
    # The eigenvalue ignores the deflection before buckling, which raises the load by about 1/√(1 − Iy/Ix), or 5 %.
    for factor, outcome in ((1.0, "completed"), (1.1, "collapsed")):
        stage = Apply(frame.loads(-factor * critical), 3, check_stability=True)
        assert run(Analysis(model=frame.model, stages=[stage])).outcome == outcome


def test_the_twist_of_a_held_z_in_uplift_diverges_in_opensees_at_the_same_load(roof):
    bay = roof(ends="simple", brace_offset=None, purlins=1, diaphragm_stiffness="rigid", standoff="0 in")
    p = bay.section.properties
    bay = bay.replace(uplift_offset=LENGTH(p.Ixy / p.Ix * p.top))  # no torque in first order
    frame, critical = BayModel(bay), elastic_buckling(bay, -1).critical_load
    history = run(Analysis(model=frame.model, stages=[Apply(frame.loads(-0.6 * critical), 6)], signals=frame.watched()))
    twist, load = frame.read(history)["twist"][:, 0, bay.node_at(bay.span / 2)], 0.6 * history.time
    # Southwell's fit, with the term in w² that a Z has when it is held: φ = (a·w + b·w²)/(1 − w/wcr).
    inverse = np.linalg.lstsq(np.column_stack([load, load**2, load * twist]), twist)[0][2]
    assert inverse == pytest.approx(1, abs=0.05)
