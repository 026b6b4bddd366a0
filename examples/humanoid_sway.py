#!/usr/bin/env python3
"""A humanoid sways on two uneven steps, as fast as its motors and friction allow.

    pip install pin
    examples/humanoid_sway.py path/to/g1_29dof_rev_1_0.urdf

The robot has a floating base, so its dynamics are one constraint with slack variables:

    a·s̈ + b·ṡ² + c = D·w,  where w holds the joint torques and the contact forces.

Pinocchio gives a, b, c and D at each gridpoint, and retimer returns the motion with w.
"""

import argparse
import itertools
import json
import sys
import urllib.error
import urllib.request
from typing import Any, TypeAlias

import numpy as np
import pinocchio as pin
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Json = dict[str, Any]

FRICTION = 0.5
BASE = 6  # velocities of the floating base, which has no motors
# Unitree's G1: the links of its feet, and their soles in metres.
FEET = ("left_ankle_roll_link", "right_ankle_roll_link")
SOLE_CENTRE = np.array([0.035, 0, -0.035])
HALF_LENGTH, HALF_WIDTH = 0.085, 0.025
# The left foot is on the higher step, further forward.
STEPS = (np.array([0.14, 0.12, 0.08]), np.array([-0.10, -0.12, 0.0]))
DIFFERENCE = 1e-4  # in s, for derivatives of the path


class Sway:
    """The path q(s) for s from 0 to 1: the pelvis goes forth and back while the feet stay put."""

    def __init__(self, model: pin.Model) -> None:
        self.model = model
        self.soles = [self.add_sole(foot) for foot in FEET]
        self.data = model.createData()

    def add_sole(self, foot: str) -> int:
        if not self.model.existFrame(foot):
            sys.exit(f"The robot has no link {foot}. This example is written for Unitree's G1.")
        link = self.model.frames[self.model.getFrameId(foot)]
        place = link.placement * pin.SE3(np.eye(3), SOLE_CENTRE)
        sole = pin.Frame(f"{foot}_sole", link.parentJoint, place, pin.FrameType.OP_FRAME)
        return int(self.model.addFrame(sole))

    def jacobian(self, q: Array) -> Array:
        """Of both soles, each in its own frame."""
        return np.vstack(
            [pin.computeFrameJacobian(self.model, self.data, q, sole) for sole in self.soles]
        )

    def pose(self, s: float) -> Array:
        q: Array = pin.neutral(self.model)
        swing = np.sin(2 * np.pi * s)
        q[:3] = [0.06 * swing, 0.05 * swing, 0.70 + 0.02 * np.cos(2 * np.pi * s)]
        for side, sign in (("left", 1), ("right", -1)):
            angles = {"hip_pitch": -0.5, "knee": 1.0, "shoulder_pitch": 0.6 * sign * swing}
            for joint, angle in angles.items():
                q[self.model.joints[self.model.getJointId(f"{side}_{joint}_joint")].idx_q] = angle
        return self.plant_feet(q)

    def plant_feet(self, q: Array) -> Array:
        """Newton's method on the joints."""
        for _ in range(50):
            pin.framesForwardKinematics(self.model, self.data, q)
            error = np.concatenate(
                [
                    pin.log(self.data.oMf[sole].actInv(pin.SE3(np.eye(3), step))).vector
                    for sole, step in zip(self.soles, STEPS, strict=True)
                ]
            )
            if np.abs(error).max() < 1e-14:
                return q
            q[BASE + 1 :] += np.linalg.lstsq(self.jacobian(q)[:, BASE:], error)[0]
        sys.exit("The feet cannot reach the steps.")

    def dynamics(self, s: float) -> tuple[Array, Array, Array, Array]:
        """a, b and c, and the Jacobian of the soles."""
        q = self.pose(s)
        ahead = pin.difference(self.model, q, self.pose(s + DIFFERENCE))
        behind = pin.difference(self.model, q, self.pose(s - DIFFERENCE))
        tangent = (ahead - behind) / (2 * DIFFERENCE)
        curvature = (ahead + behind) / DIFFERENCE**2
        still = np.zeros(self.model.nv)
        c = pin.rnea(self.model, self.data, q, still, still).copy()
        a = pin.rnea(self.model, self.data, q, still, tangent) - c
        b = pin.rnea(self.model, self.data, q, tangent, curvature) - c
        return a, b, c, self.jacobian(q)


def wrench_faces(sides: int) -> Array:
    """F with F·(force, torque) <= 0 for a rectangular sole that neither slips, tips nor spins.

    The friction cone becomes a pyramid with this many sides, inside the true cone.
    """
    angles = 2 * np.pi * np.arange(sides) / sides
    slipping = [[np.cos(t), np.sin(t), -FRICTION * np.cos(np.pi / sides), 0, 0, 0] for t in angles]
    tipping = [[0, 0, -HALF_WIDTH, sign, 0, 0] for sign in (1, -1)]
    tipping += [[0, 0, -HALF_LENGTH, 0, sign, 0] for sign in (1, -1)]
    grip = FRICTION / np.sqrt(2)
    spinning = [
        [
            i * HALF_WIDTH,
            j * HALF_LENGTH,
            -grip * (HALF_LENGTH + HALF_WIDTH),
            i * k * grip,
            j * k * grip,
            k,
        ]
        for i, j, k in itertools.product((1, -1), repeat=3)
    ]
    return np.array([*slipping, *tipping, *spinning])


def linear_contacts(motors: int, sides: int) -> tuple[Array, Json]:
    """One wrench a foot. Returns the wrenches as a matrix of the variables, and their set."""
    faces = np.kron(np.eye(len(FEET)), wrench_faces(sides))
    matrix = np.hstack([np.zeros((len(faces), motors)), faces])
    return np.eye(6 * len(FEET)), {"F": matrix.tolist(), "g": [0] * len(faces)}


def conic_contacts(motors: int) -> tuple[Array, Json]:
    """One force at each corner of each sole, within its true friction cone."""
    corners = itertools.product((HALF_LENGTH, -HALF_LENGTH), (HALF_WIDTH, -HALF_WIDTH), [0])
    foot = np.hstack([np.vstack([np.eye(3), pin.skew(np.array(corner))]) for corner in corners])
    wrenches = np.kron(np.eye(len(FEET)), foot)
    forces = np.eye(motors + wrenches.shape[1])[motors:].reshape(-1, 3, motors + wrenches.shape[1])
    cones = [{"A": force[:2].tolist(), "c": (FRICTION * force[2]).tolist()} for force in forces]
    return wrenches, {"cones": cones}


def sway_request(model: pin.Model, intervals: int, sides: int) -> tuple[Json, Array]:
    """The request, and the matrix that takes its slack variables to the wrenches on the feet.

    With 0 sides the friction cones are not linearised.
    """
    motors = model.nv - BASE
    wrenches, contact_set = linear_contacts(motors, sides) if sides else conic_contacts(motors)
    grid = np.linspace(0, 1, intervals + 1)
    sway = Sway(model)
    a, b, c, jacobians = zip(*(sway.dynamics(s) for s in grid), strict=True)
    actuation = np.eye(model.nv)[:, BASE:]
    torques, free = model.effortLimit[BASE:], [None] * wrenches.shape[1]
    constraint = {
        "type": "second_order",
        "name": "dynamics",
        "a": np.array(a).tolist(),
        "b": np.array(b).tolist(),
        "c": np.array(c).tolist(),
        "D": [np.hstack([actuation, jacobian.T @ wrenches]).tolist() for jacobian in jacobians],
        "set": {"lower": [*-torques, *free], "upper": [*torques, *free], **contact_set},
    }
    to_wrenches = np.hstack([np.zeros((len(wrenches), motors)), wrenches])
    return {"grid": grid.tolist(), "constraints": [constraint]}, to_wrenches


def load_robot(urdf: str) -> pin.Model:
    return pin.buildModelFromUrdf(urdf, pin.JointModelFreeFlyer())


def post(url: str, request: Json) -> Json:
    try:
        with urllib.request.urlopen(f"{url}/v1/retime", json.dumps(request).encode()) as response:
            return dict(json.load(response))
    except urllib.error.HTTPError as error:
        sys.exit(f"retimer refused the request: {json.load(error)['detail']}")
    except urllib.error.URLError as error:
        sys.exit(f"No retimer at {url}: {error.reason}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Retime a humanoid's sway on two uneven steps.")
    parser.add_argument("urdf", help="of Unitree's G1")
    parser.add_argument("--url", default="http://127.0.0.1:8080")
    parser.add_argument("--scheme", default="interpolation")
    parser.add_argument("--intervals", type=int, default=100)
    parser.add_argument(
        "--sides", type=int, default=4, help="of a friction cone; 0 for the true one"
    )
    options = parser.parse_args()

    request, to_wrenches = sway_request(load_robot(options.urdf), options.intervals, options.sides)
    result = post(options.url, {**request, "scheme": options.scheme})
    wrenches = np.array(result["slack"][0]["values"]) @ to_wrenches.T
    print(f"duration {result['duration']:.4f} s; normal force on each foot:")
    print("  time s    left N   right N")
    every = max(len(wrenches) // 10, 1)
    for time, wrench in list(zip(result["parameterization"]["t"], wrenches, strict=False))[::every]:
        print(f"{time:8.3f}  {wrench[2]:8.1f}  {wrench[8]:8.1f}")


if __name__ == "__main__":
    main()
