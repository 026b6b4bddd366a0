"""Times jerk limits beside COPP's third-order solvers, and prints the tables of docs/jerk.md.

usage: bench_jerk.py BUILD [PATHS]
"""

import json
import math
import pathlib
import resource
import statistics
import subprocess
import sys
import time

import numpy as np
from contestants import run_program
from scipy.interpolate import make_interp_spline

BUILD = pathlib.Path(sys.argv[1])
PATHS = int(sys.argv[2]) if len(sys.argv) > 2 else 3
JOINTS, WAYPOINTS, INTERVALS = 7, 50, 1000
VELOCITY, ACCELERATION, JERKS = 1.0, 5.0, (50.0, 5.0)
# COPP linearises about its last result, and gains next to nothing after this many solves.
COPP_SOLVES = 4
SAMPLES_AN_INTERVAL = 32


def draw_path(seed, waypoints=WAYPOINTS):
    """A quintic spline whose first two derivatives are 0 at its ends, as COPP's own are."""
    points = np.random.default_rng(seed).uniform(-0.5, 0.5, (waypoints, JOINTS))
    still = [(order, np.zeros(JOINTS)) for order in (1, 2)]
    return make_interp_spline(np.linspace(0, 1, waypoints), points, 5, bc_type=(still, still))


def request_for(path, jerk, **fields):
    knots = np.unique(path.t)
    powers = [path(knots[:-1], power) / math.factorial(power) for power in range(5, -1, -1)]
    return {
        "path": {
            "type": "piecewise",
            "breakpoints": knots.tolist(),
            "coefficients": np.array(powers).tolist(),
        },
        "limits": {"velocity": VELOCITY, "acceleration": ACCELERATION, "jerk": jerk},
        **fields,
    }


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def milliseconds(request, rounds=20):
    """Processor time for the whole request, from its JSON to the answer's."""
    program = BUILD / "tests" / "bench" / "time_in_process"
    before = children_seconds()
    run_program(program, [request], rounds, "total")
    return 1e3 * (children_seconds() - before) / rounds


def overshoot(rates, jerk):
    limits = (VELOCITY, ACCELERATION, jerk)
    return [
        max(np.abs(rate).max() / limit - 1, 0) for rate, limit in zip(rates, limits, strict=True)
    ]


def ours(path, jerk, **fields):
    """Time, duration, and the overshoot that differences of positions a millisecond apart show."""
    request = request_for(path, jerk, **fields)
    period = 1e-3
    sampled = json.dumps({**request, "output": {"sample_period": period, "profile": False}})
    command = [BUILD / "retimer", "solve", "-"]
    done = subprocess.run(command, input=sampled, stdout=subprocess.PIPE, text=True, check=True)
    answer = json.loads(done.stdout)
    positions = np.array(answer["trajectory"]["position"][:-1])
    rates = [np.diff(positions, order, axis=0) / period**order for order in (1, 2, 3)]
    return milliseconds(request), answer["duration"], overshoot(rates, jerk)


def copp_rates(path, s, profile):
    """Between its gridpoints COPP's path acceleration is linear in s. The intervals beside a rest
    follow another law, and are left out."""
    skip_start, skip_end = profile.num_stationary
    first = np.arange(skip_start, len(s) - 1 - skip_end).repeat(SAMPLES_AN_INTERVAL)
    width = s[1] - s[0]
    offset = width * (np.arange(len(first)) % SAMPLES_AN_INTERVAL + 0.5) / SAMPLES_AN_INTERVAL
    slope = (profile.b[first + 1] - profile.b[first]) / width
    u = profile.b[first] + slope * offset
    x = np.maximum(profile.a[first] + (profile.b[first] + u) * offset, 0)
    x, u, slope = x[:, None], u[:, None], slope[:, None]
    q1, q2, q3 = (path(s[first] + offset, order) for order in (1, 2, 3))
    return q1 * np.sqrt(x), q2 * x + q1 * u, np.sqrt(x) * (q3 * x + 3 * q2 * u + q1 * slope)


def theirs(copp, path, jerk):
    """The quickest single solve, without its set-up, and the best motion of any solve."""
    s = np.linspace(0, 1, INTERVALS + 1)
    robot = copp.Robot(JOINTS, capacity=len(s))
    robot.append_s(s)
    robot.set_q(path(s), path(s, 1), path(s, 2), 0, dddq=path(s, 3))
    adders = (robot.add_velocity_limits, robot.add_acceleration_limits, robot.add_jerk_limits)
    for add, limit in zip(adders, (VELOCITY, ACCELERATION, jerk), strict=True):
        add(np.full(JOINTS, limit), np.full(JOINTS, -limit), start_idx_s=0, length=len(s))
    second_order = copp.solver.topp2_ra
    start = second_order.solve(second_order.Problem(robot.constraints, (0, INTERVALS), (0.0, 0.0)))
    times, motions = [], []
    for solver in (copp.solver.topp3_lp, copp.solver.topp3_socp):
        x = start
        for _ in range(COPP_SOLVES):
            problem = solver.Problem(robot.constraints, x)
            began = time.process_time()
            profile = solver.solve(problem)
            times.append(1e3 * (time.process_time() - began))
            motions.append((copp.interpolation.s_to_t_topp3(s, profile, 0.0)[0], profile))
            x = profile.a
    duration, profile = min(motions, key=lambda motion: motion[0])
    return min(times), duration, overshoot(copp_rates(path, s, profile), jerk)


def print_row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def print_head(title, *columns):
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")


def summarise(jerk, name, results):
    """Prints and returns the mean time and duration, beside the worst overshoot."""
    times, durations, overshoots = zip(*results, strict=True)
    spent, duration = statistics.mean(times), statistics.mean(durations)
    worst = " / ".join(f"{value:.2%}" for value in np.max(overshoots, axis=0))
    print_row(f"{jerk:g}", name, f"{spent:,.1f}", f"{duration:.2f}", worst)
    return spent, duration


def verdict(met):
    return "met" if met else "**missed**"


def beside_copp():
    try:
        import copp_py as copp
    except ImportError:
        copp = None
        print("copp-py is not installed, so only retimer is measured.")
    paths = [draw_path(seed) for seed in range(PATHS)]
    overshoots = "Overshoot: velocity / acceleration / jerk"
    print_head("Jerk limits beside COPP", "Jerk", "Solver", "ms", "Duration, s", overshoots)
    verdicts = []
    for jerk in JERKS:
        given = [ours(path, jerk, grid=INTERVALS) for path in paths]
        spent, _ = summarise(jerk, "retimer, 1,000 intervals", given)
        _, duration = summarise(jerk, "retimer, default grid", [ours(p, jerk) for p in paths])
        if copp:
            peer = [theirs(copp, path, jerk) for path in paths]
            peer_spent, peer_duration = summarise(jerk, "COPP, 1,000 intervals", peer)
            ratio, longer = peer_spent / spent, duration / peer_duration - 1
            verdicts.append(
                f"Jerk {jerk:g}: {ratio:.0f} times faster (20: {verdict(ratio >= 20)}); "
                f"duration {longer:+.2%} (+1%: {verdict(longer <= 0.01)})."
            )
    print("", *verdicts, sep="\n")


def growth():
    print_head("Jerk limits and path length", "Waypoints", "ms", "ms a waypoint")
    for waypoints in (50, 500, 5000):
        spent = milliseconds(
            request_for(draw_path(0, waypoints), JERKS[0]), rounds=max(2, 1000 // waypoints)
        )
        print_row(f"{waypoints:,}", f"{spent:,.0f}", f"{spent / waypoints:.2f}")


beside_copp()
growth()
