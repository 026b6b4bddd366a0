"""Judges retimer's motions for real robots with Pinocchio, at 10 kHz.

    judge.py PROGRAM FOLDER [--paths N] [--robots NAME ...]

FOLDER holds the public URDF files named below.
"""

import argparse
import collections
import json
import pathlib
import subprocess
import sys

import numpy as np
from oracle import Arm, least_time, limit_along, payloads, spline_of

EXAMPLE = pathlib.Path(__file__).resolve().parents[2] / "examples/robots/example_arm.urdf"
SAMPLE_PERIOD = 1e-4
LIMIT_TOLERANCE = 1e-6
DURATION_TOLERANCE = 0.005
AGREEMENT = 1e-9
# Acceleration jumps at gridpoints, so samples can miss a peak by what changes in one period.
SAMPLING_MISS = 0.02

UR = ["shoulder_pan", "shoulder_lift", "elbow", "wrist_1", "wrist_2", "wrist_3"]
EXAMPLE_JOINTS = ["base_yaw", "shoulder", "elbow", "forearm_roll", "wrist_pitch", "flange_roll"]
PR2_ARM = ["shoulder_pan", "shoulder_lift", "upper_arm_roll", "elbow_flex", "forearm_roll"]
G1_ARM = ["shoulder_pitch", "shoulder_roll", "shoulder_yaw", "elbow"]

Robot = collections.namedtuple("Robot", "tip joints payload torque", defaults=["robot"])
ROBOTS = {
    "example_arm": Robot("tool0", EXAMPLE_JOINTS, 5),
    "ur5_robot": Robot("tool0", [f"{name}_joint" for name in UR], 3),
    "ur10e": Robot("tool0", [f"{name}_joint" for name in reversed(UR)], 8),
    "panda": Robot(
        "panda_rightfinger", [f"panda_joint{k}" for k in range(1, 8)] + ["panda_finger_joint1"], 1
    ),
    "iiwa14_no_collision": Robot("iiwa_link_ee", [f"iiwa_joint_{k}" for k in range(1, 8)], 7),
    "j2s7s300": Robot("j2s7s300_end_effector", [f"j2s7s300_joint_{k}" for k in range(1, 8)], 1, 50),
    "pr2": Robot(
        "r_gripper_tool_frame",
        ["torso_lift_joint"] + [f"r_{name}_joint" for name in PR2_ARM] + ["head_pan_joint"],
        1,
        [2500] + [120] * 6,
    ),
    "baxter": Robot(
        "left_gripper",
        [f"{side}_{name}" for side in ("left", "right") for name in ("s0", "s1", "e0", "e1", "w1")],
        1,
        100,
    ),
    "g1_29dof_rev_1_0": Robot(
        "left_rubber_hand",
        ["waist_yaw_joint", "right_hip_pitch_joint"] + [f"left_{name}_joint" for name in G1_ARM],
        1,
    ),
}


def scenarios(robot):
    """For each kind of request: what it adds to `robot`, its limits, and its zone's."""
    payload = {"mass": [0, robot.payload], "center": [0.02, 0, 0.05]}
    torque = {"torque": robot.torque}
    tool = {"tool_speed": 1.5, "tool_angular_speed": 4, "tool_acceleration": 8}
    wall = {"payload": payload, "gravity": [5, -2, 3]}
    return {
        "torque": ({}, torque, {}),
        "payload range, tilted": (wall, torque, {}),
        "tool speed": ({}, {"tool_speed": 1, "acceleration": 20}, {}),
        "tool angular speed": ({}, {"tool_angular_speed": 2, "acceleration": 20}, {}),
        "tool acceleration": ({}, {"tool_acceleration": 5}, {}),
        "all, slow zone": ({"payload": payload}, torque | tool, {"tool_speed": 0.5}),
        "all, jerk": ({"payload": payload}, torque | tool | {"jerk": 2000}, {"tool_speed": 0.5}),
    }


def random_waypoints(arm, joints, rng):
    """About the middle of each range, so that the spline stays inside."""
    low, high = np.array([arm.ranges[name] for name in joints]).T
    spread = np.minimum((high - low) / 5, 1)
    return ((low + high) / 2 + spread * rng.uniform(-1, 1, (4, len(joints)))).tolist()


def solve(program, request):
    run = subprocess.run(
        [program, "solve", "-"],
        input=json.dumps(request).encode(),
        capture_output=True,
        check=False,
    )
    return json.loads(run.stdout)


def require(holds, message):
    if not holds:
        raise ValueError(message)


def peak_fractions(arm, request, answer):
    """By Pinocchio, for each kind of limit; the torques that came back are checked on the way."""
    samples = {key: np.array(values) for key, values in answer["trajectory"].items()}
    motion = [samples[key] for key in ("position", "velocity", "acceleration")]
    require(abs(spline_of(request)(samples["s"]) - motion[0]).max() < AGREEMENT, "off the path")
    tool = arm.tool(motion) if any(kind.startswith("tool") for kind in answer["usage"]) else {}
    sizes = {kind: np.linalg.norm(each, axis=1, keepdims=True) for kind, each in tool.items()}
    if "torque" in samples:
        torques = [arm.torques(motion, *payload) for payload in payloads(request)]
        error = abs(torques[0] - samples["torque"]).max() / abs(torques[0]).max()
        require(error < AGREEMENT, f"the torques returned differ by {error:.2g}")
        sizes["torque"] = abs(np.array(torques)).max(axis=0)
    times = samples["time"], answer["waypoint_times"]
    return {
        kind: (size / limit_along(arm, request, kind, *times)).max(axis=0)
        for kind, size in sizes.items()
        if kind in answer["usage"]
    }


def judge(program, arm, request):
    """Returns the highest fraction of a limit, and how much longer than the least time it takes."""
    answer = solve(program, request)
    require("duration" in answer, answer.get("detail"))
    require(answer["guarantee"] == "continuous", "not continuous")
    peaks = peak_fractions(arm, request, answer)
    for kind, peak in peaks.items():
        unseen = np.array(answer["usage"][kind]) - peak
        require(peak.max() <= 1 + LIMIT_TOLERANCE, f"{kind} reaches {peak.max():.9f} of its limit")
        require(unseen.min() >= -LIMIT_TOLERANCE, f"usage.{kind} is {-unseen.min():.2g} too low")
        require(unseen.max() <= SAMPLING_MISS, f"usage.{kind} is {unseen.max():.2g} too high")
    excess = answer["duration"] / least_time(arm, request) - 1
    require(excess > -DURATION_TOLERANCE / 10, f"{-excess:.2%} faster than the optimum")
    if "jerk" not in request["limits"]:
        require(excess <= DURATION_TOLERANCE, f"{excess:.2%} slower than the optimum")
    return max(peak.max() for peak in peaks.values()), excess


def requests_for(urdf, robot, rng):
    for title, (options, limits, zone) in scenarios(robot).items():
        arm = Arm(urdf, robot.joints, robot.tip, options.get("gravity", (0, 0, -9.81)))
        request = {
            "joint_names": robot.joints,
            "robot": {"urdf": urdf, "tip": robot.tip} | options,
            "path": {"waypoints": random_waypoints(arm, robot.joints, rng)},
            "limits": {"velocity": 20, "acceleration": 1000} | limits,
            "zones": [{"from_waypoint": 1, "to_waypoint": 2, "limits": zone}] if zone else [],
            "output": {"sample_period": SAMPLE_PERIOD, "profile": False},
        }
        yield title, arm, request


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("folder", type=pathlib.Path)
    parser.add_argument("--paths", type=int, default=1, help="for each robot and kind of request")
    parser.add_argument("--robots", nargs="+", default=list(ROBOTS), choices=list(ROBOTS))
    options = parser.parse_args()
    results, failed = collections.defaultdict(list), 0
    for name in options.robots:
        file = EXAMPLE if name == EXAMPLE.stem else options.folder / f"{name}.urdf"
        urdf = file.read_text(encoding="utf-8")
        for seed in range(options.paths):
            rng = np.random.default_rng([seed, list(ROBOTS).index(name)])
            for title, arm, request in requests_for(urdf, ROBOTS[name], rng):
                try:
                    outcome = judge(options.program, arm, request)
                    results[title].append(outcome)
                except ValueError as fault:
                    print(f"FAIL {name}, {title}, seed {seed}: {fault}", flush=True)
                    failed += 1
    print("| Request | Paths | Highest fraction of a limit | Above the least time: mean | worst |")
    print("|---|---|---|---|---|")
    for title, found in results.items():
        peak, excess = np.array(found).T
        times = "| |" if "jerk" in title else f"{excess.mean():.2%} | {excess.max():.2%} |"
        print(f"| {title} | {len(found)} | {peak.max():.9f} | {times}")
    print(f"{sum(map(len, results.values()))} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
