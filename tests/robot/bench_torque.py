"""Times a whole torque-limited solve for a UR5 beside the dynamics alone that toppra would need.

    bench_torque.py PROGRAM FOLDER

toppra finds a, b and c by three inverse-dynamics calls a gridpoint. Each figure is the least of
many runs, taken in turns so that both sides meet the same load on the machine.
"""

import json
import pathlib
import subprocess
import sys
import time

import numpy as np
import pinocchio as pin
from oracle import spline_of

ROBOT = "ur5_robot"
INTERVALS = 500
ROUNDS, REPEATS = 10, 20
SOLVE_PHASES = ("setup", "backward", "forward", "extract")


def our_microseconds(program, folder, request):
    batch = json.dumps({"requests": [request] * REPEATS}).encode()
    command = [program, "batch", "--robots", folder, "--workers", "1", "-"]
    run = subprocess.run(command, input=batch, capture_output=True, check=True)
    results = json.loads(run.stdout)["results"]
    return min(sum(result["timing_us"][phase] for phase in SOLVE_PHASES) for result in results)


def microseconds(work):
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times) * 1e6


def pinocchio_runs(folder, request):
    """The calls one by one from Python, and as one batch that stays in C++ on one thread."""
    model = pin.buildModelFromUrdf(str(pathlib.Path(folder, f"{ROBOT}.urdf")))
    data, pool = model.createData(), pin.ModelPool(model, 1)
    path = spline_of(request)
    q, dq, ddq = (path(np.linspace(0, path.x[-1], INTERVALS + 1), order) for order in range(3))
    zero = np.zeros_like(q)
    states = np.vstack([q, q, q]), np.vstack([zero, zero, dq]), np.vstack([zero, dq, ddq])
    calls = list(zip(*states, strict=True))
    columns = [np.asfortranarray(rates.T) for rates in states]
    return {
        "Pinocchio, called from Python": lambda: [pin.rnea(model, data, *call) for call in calls],
        "Pinocchio, one batch in C++": lambda: pin.rneaInParallel(1, pool, *columns),
    }


def main():
    program, folder = sys.argv[1:]
    request = {
        "robot": {"name": ROBOT, "tip": "tool0"},
        "path": {"waypoints": np.random.default_rng(1).uniform(-0.5, 0.5, (5, 6)).tolist()},
        "limits": {"torque": "robot"},
    }
    ours = {
        f"retimer, whole solve, {title}": request | options
        for title, options in {
            "`interpolation`": {"grid": INTERVALS, "scheme": "interpolation"},
            "`strict`": {"grid": INTERVALS},
            "`strict` on its default grid": {},
        }.items()
    }
    peers = pinocchio_runs(folder, request)
    rounds = [
        [microseconds(work) for work in peers.values()]
        + [our_microseconds(program, folder, each) for each in ours.values()]
        for _ in range(ROUNDS)
    ]
    times = np.min(rounds, axis=0)
    fastest_peer = times[: len(peers)].min()
    print(f"| UR5, {INTERVALS} intervals, Pinocchio {pin.__version__} | µs | of its fastest |")
    print("|---|---|---|")
    for title, taken in zip([*peers, *ours], times, strict=True):
        print(f"| {title} | {taken:.0f} | {taken / fastest_peer:.2f} |")


if __name__ == "__main__":
    main()
