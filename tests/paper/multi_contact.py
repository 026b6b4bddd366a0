"""Experiment 2: a humanoid on two uneven steps, beside HiGHS on the same linear programs."""

import subprocess
import sys

import highs_peer
import humanoid_sway as sway
import numpy as np
import pinocchio as pin
from report import panels, require, save, table

INTERVALS = 100
REPEATS = 5
# With 21 more joints and 30 sides to each friction cone, the G1 has the paper's size.
FINGERS, PAPER_SIDES = 21, 30


def with_fingers(model):
    for k in range(FINGERS):
        wrist = model.getJointId(f"{('left', 'right')[k % 2]}_wrist_yaw_joint")
        knuckle = pin.SE3(np.eye(3), np.array([0.1, 0.004 * k - 0.04, 0]))
        effort, velocity, least, most = np.array([[1.4], [10], [-1], [1]])
        joint = model.addJoint(
            wrist, pin.JointModelRY(), knuckle, f"finger_{k}", effort, velocity, least, most
        )
        middle = pin.SE3(np.eye(3), np.array([0.02, 0, 0]))
        model.appendBodyToJoint(joint, pin.Inertia.FromBox(0.03, 0.04, 0.015, 0.015), middle)
    return model


def size(request):
    """Variables and constraints of a collocation stage, with each bound counted as a constraint."""
    constraint = request["constraints"][0]
    limits = constraint["set"]
    equations, slacks = np.shape(constraint["D"][0])
    bounds = sum(value is not None for value in limits["lower"] + limits["upper"])
    return slacks + 2, equations + bounds + len(limits.get("F") or limits["cones"]) + 2


def residual(request, result):
    """The most by which the returned forces miss an equation or leave their set, in N or N·m."""
    constraint = request["constraints"][0]
    limits = constraint["set"]
    a, b, c, d = (np.array(constraint[key])[:-1] for key in ("a", "b", "c", "D"))
    u = np.array(result["parameterization"]["acceleration"])[:, None]
    x = np.array(result["parameterization"]["speed"])[:-1, None] ** 2
    w = np.array(result["slack"][0]["values"])
    misses = [np.abs(a * u + b * x + c - np.einsum("ikj,ij->ik", d, w))]
    misses += [np.array(limits["lower"], float) - w, w - np.array(limits["upper"], float)]
    misses += [w @ face for face in limits.get("F", [])]
    misses += [
        np.linalg.norm(w @ np.transpose(cone["A"]), axis=1) - w @ cone["c"]
        for cone in limits.get("cones", [])
    ]
    return max(np.nanmax(miss) for miss in misses)


def measure(url, name, request, scheme, repeats=REPEATS):
    """A row of the table. The two solvers take turns, and each has its best time."""
    passes, forces, peer = [], [], []
    for _ in range(repeats):
        result = sway.post(url, {**request, "scheme": scheme})
        timing = result["timing_us"]
        passes.append((timing["setup"] + timing["backward"] + timing["forward"]) / 1000)
        forces.append(timing["extract"] / 1000)
        if "F" in request["constraints"][0]["set"]:
            duration, seconds = highs_peer.retime(request, scheme)
            require(abs(result["duration"] / duration - 1) < 1e-6, "HiGHS finds the same duration")
            peer.append(1000 * seconds)
    miss = residual(request, result)
    require(miss < 1e-5, "the forces satisfy their equations")
    return [
        "{}: {}, {}".format(name, *size(request)),
        scheme,
        f"{result['duration']:.4f}",
        f"{miss:.0e}",
        f"{min(passes):.0f}",
        f"{min(forces):.0f}",
        f"{min(peer):.0f}" if peer else "",
        f"{min(passes) / min(peer):.2f}" if peer else "",
    ]


def plot_sway(url, request, to_wrenches, path):
    figure = panels(
        ("s", "path speed, 1/s"), ("time, s", "left foot, N"), ("time, s", "right foot, N")
    )
    result = sway.post(url, {**request, "scheme": "interpolation"})
    profile = result["parameterization"]
    figure.axes[0].plot(profile["s"], profile["speed"], label="profile")
    for bound, label in (("max_speed", "controllable sets"), ("min_speed", None)):
        figure.axes[0].plot(profile["s"], result["controllable_sets"][bound], "r--", label=label)
    wrenches = np.array(result["slack"][0]["values"]) @ to_wrenches.T
    for axes, forces in zip(figure.axes[1:], (wrenches[:, :3], wrenches[:, 6:9]), strict=True):
        axes.plot(profile["t"][:-1], forces, label=["forward", "sideways", "normal"])
    save(figure, path)


def check_example(url, urdf):
    """The client as a user runs it, on a coarse grid."""
    command = [sys.executable, sway.__file__, urdf, "--url", url, "--intervals", "20"]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    request, _ = sway.sway_request(sway.load_robot(urdf), 20, 4)
    duration = measure(url, "G1", request, "interpolation", repeats=1)[2]
    require(f"duration {duration} s" in printed, "the client prints that duration")
    print(f"The humanoid sways in {duration} s, as HiGHS finds.")


def run(url, urdf, plot):
    linear, to_wrenches = sway.sway_request(sway.load_robot(urdf), INTERVALS, 4)
    conic, _ = sway.sway_request(sway.load_robot(urdf), INTERVALS, 0)
    large, _ = sway.sway_request(with_fingers(sway.load_robot(urdf)), INTERVALS, PAPER_SIDES)
    require(size(large) == (64, 242), "the large problem has the paper's size")
    plot_sway(url, linear, to_wrenches, plot)
    problems = {"G1": linear, "G1, true cones": conic, "The paper's size": large}
    table(
        "Humanoid",
        [
            "Problem: variables, constraints",
            "Scheme",
            "Duration, s",
            "Residual, N",
            "Passes, ms",
            "Forces, ms",
            "HiGHS, ms",
            "Passes / HiGHS",
        ],
        [
            measure(url, name, request, scheme)
            for name, request in problems.items()
            for scheme in ("collocation", "interpolation")
        ],
    )
