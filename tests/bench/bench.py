"""Measures retimer beside its peers, and prints the tables of docs/performance.md.

usage: bench.py BUILD [SECTION ...]
"""

import importlib
import importlib.metadata
import json
import pathlib
import statistics
import sys
import tempfile

import numpy as np
from contestants import race, run_copp, run_program, run_wrk, serve, spline_of

PATHS = 20
# Times are compared only if both sides found the same motion.
SAME_DURATION = 1e-5
# "Ten times the work costs about ten times as much" leaves this much for caches.
ABOUT_TEN = 15

BUILD = pathlib.Path(sys.argv[1])
RETIMER = BUILD / "retimer"
PROGRAMS = BUILD / "tests" / "bench"
TOPPRA = PROGRAMS / "time_toppra"


def draw_requests(joints, waypoints=5, count=PATHS, **fields):
    """Natural splines through random waypoints, at the knots that retimer takes by default."""
    random = np.random.default_rng([joints, waypoints])
    requests = []
    for _ in range(count):
        points = random.uniform(-2, 2, (waypoints, joints))
        legs = np.linalg.norm(np.diff(points, axis=0), axis=1)
        path = {"waypoints": points.tolist(), "knots": [0, *np.cumsum(legs)]}
        # These keep the path speed below 10, where toppra would cap it.
        limits = {
            "velocity": (random.uniform(2, 4, joints) * min(1, 7 / joints) ** 0.5).tolist(),
            "acceleration": (random.uniform(5, 12, joints) * min(1, 7 / joints)).tolist(),
        }
        requests.append({"path": path, "limits": limits, **fields})
    return requests


def published(joints, intervals=500, **more):
    return draw_requests(joints, grid=intervals, scheme="interpolation", **more)


def defaults(requests):
    return [
        {"path": {"waypoints": request["path"]["waypoints"]}, "limits": request["limits"]}
        for request in requests
    ]


def ours(requests, rounds=30, phases="solve"):
    return lambda: run_program(PROGRAMS / "time_in_process", requests, rounds, phases)


def toppra(requests, rounds=5):
    return lambda: run_program(TOPPRA, requests, rounds)


def mean_time(runs):
    return statistics.mean(run.microseconds for run in runs)


def print_head(title, *columns):
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")


def print_row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def target(text, met):
    return f"{text}: {'met' if met else '**missed**'}"


def print_speedup(name, own, peer, least):
    for one, other in zip(own, peer, strict=True):
        if abs(one.profile.duration / other.profile.duration - 1) > SAME_DURATION:
            sys.exit(f"{name}: {one.profile.duration} s against {other.profile.duration} s")
    ratio = mean_time(peer) / mean_time(own)
    verdict = target(f"{least}", ratio >= least) if least else ""
    print_row(name, f"{mean_time(own):,.1f}", f"{mean_time(peer):,.0f}", f"{ratio:.1f}", verdict)


def solver():
    print_head("The solver", "Against", "retimer, µs", "Peer, µs", "Times faster", "Target")
    for joints, least in ((6, 15), (14, 15), (60, 30)) if TOPPRA.exists() else ():
        requests = published(joints)
        runs = race(ours(requests), toppra(requests, rounds=3 if joints < 60 else 1))
        print_speedup(f"toppra, {joints} joints, 500 intervals", *runs, least)
    if version("copp-py"):
        copp = importlib.import_module("copp_py")
        requests = published(7, 1000)
        own, whole, passes = race(
            ours(requests),
            lambda: run_copp(copp, requests, 5, with_setup=True),
            lambda: run_copp(copp, requests, 5, with_setup=False),
        )
        print_speedup("COPP, 7 joints, 1,000 intervals", own, whole, 5)
        print_speedup("the same, leaving out COPP's setup", own, passes, None)


def strict():
    columns = ("Joints", "`interpolation`, µs", "`strict`, µs", "Ratio", "Target")
    print_head("The cost of `strict`", *columns)
    for joints in (6, 14, 60):
        requests = published(joints)
        safe = [{**request, "scheme": "strict"} for request in requests]
        plain_time, safe_time = map(mean_time, race(ours(requests), ours(safe)))
        ratio = safe_time / plain_time
        verdict = target("at most 2.5", ratio <= 2.5)
        print_row(str(joints), f"{plain_time:.1f}", f"{safe_time:.1f}", f"{ratio:.2f}", verdict)


def round_trip():
    columns = ("Request, 6 joints", "Answer, kB", "Round trip, µs", "toppra, µs", "Ratio", "Target")
    print_head("A whole HTTP round trip", *columns)
    requests = published(6)
    with serve(RETIMER) as server:

        def client(bodies):
            return lambda: run_program(PROGRAMS / "time_round_trip", bodies, 30, server.port)

        peers = [toppra(requests)] if TOPPRA.exists() else []
        given, default, *peer = race(client(requests), client(defaults(requests)), *peers)
    for name, runs, most in (("500 intervals", given, 0.6), ("all defaults", default, 1)):
        cells = ["", "", "not judged"]
        if peer:
            ratio = mean_time(runs) / mean_time(peer[0])
            verdict = target(f"at most {most}", ratio <= most)
            cells = [f"{mean_time(peer[0]):,.0f}", f"{ratio:.2f}", verdict]
        size = statistics.mean(run.bytes for run in runs) / 1e3
        print_row(name, f"{size:.0f}", f"{mean_time(runs):,.0f}", *cells)


def throughput():
    columns = ("Reply", "Requests a second", "Processor time a request, µs", "Ratio", "Target")
    print_head("Throughput", *columns)
    body = json.dumps(published(6)[0])
    with (
        serve(RETIMER) as real,
        serve(PROGRAMS / "fixed_reply") as fixed,
        tempfile.NamedTemporaryFile("w", suffix=".lua") as script,
    ):
        print(f"wrk.method = 'POST'\nwrk.body = '{body}'", file=script, flush=True)
        runs = [[run_wrk(one, script.name) for one in (real, fixed)] for _ in range(3)]
    (own, own_cost), (bare, bare_cost) = map(max, zip(*runs, strict=True))
    verdict = target("at least a third", own >= bare / 3)
    print_row("fixed", f"{bare:,.0f}", f"{bare_cost:.0f}", "", "")
    print_row("solved", f"{own:,.0f}", f"{own_cost:.0f}", f"{own / bare:.2f}", verdict)


def peak_megabytes(request):
    """What one request adds to the peak resident memory of a warm server."""
    with serve(RETIMER) as server:
        server.post(published(6, 4, count=1)[0])
        before = server.megabytes("VmRSS")
        server.post(request)
        return server.megabytes("VmHWM") - before


def print_growth(unit, sizes, requests):
    times = [mean_time(runs) for runs in race(*(ours([one], 3, "total") for one in requests))]
    memory = [peak_megabytes(one) for one in requests]
    for k, size in enumerate(sizes):
        cells = ["", ""]
        if k > 0:
            growth = (times[k] / times[k - 1], memory[k] / memory[k - 1])
            verdict = target(f"at most {ABOUT_TEN}", max(growth) <= ABOUT_TEN)
            cells = ["{:.1f} and {:.1f}".format(*growth), verdict]
        print_row(f"{size:,} {unit}", f"{times[k] / 1e3:,.2f}", f"{memory[k]:,.1f}", *cells)


def growth():
    columns = ("6 joints", "Time, ms", "Memory, MB", "Times the row above", "Target")
    print_head("Time and memory against size", *columns)
    with serve(RETIMER) as server:
        idle = server.megabytes("VmRSS")
    print_row("an idle server", "", f"{idle:.1f}", "", target("under 15 MB", idle < 15))
    sizes = (1_000, 10_000, 100_000)
    print_growth("intervals", sizes, [published(6, size, count=1)[0] for size in sizes])
    sizes = (100, 1_000, 10_000)
    print_growth("waypoints", sizes, [defaults(draw_requests(6, size, 1))[0] for size in sizes])


def overshoot(request, profile):
    """The largest fraction by which a limit is passed, at 65 points of each interval."""
    part = np.linspace(0, 1, 65)[:, None]
    s = profile.s[:-1] + part * np.diff(profile.s)
    x = np.maximum(profile.x[:-1] + part * np.diff(profile.x), 0)[..., None]
    u = (np.diff(profile.x) / (2 * np.diff(profile.s)))[:, None]
    spline, limits = spline_of(request), request["limits"]
    velocity = spline(s, 1) * np.sqrt(x) / limits["velocity"]
    acceleration = (spline(s, 1) * u + spline(s, 2) * x) / limits["acceleration"]
    return max(np.abs(velocity).max(), np.abs(acceleration).max(), 1) - 1


def print_safety(waypoints, name, requests, runs, optima):
    solved = [case for case in zip(requests, runs, optima, strict=True) if case[1].profile]
    worst = max(overshoot(request, run.profile) for request, run, _ in solved)
    excess = statistics.mean(run.profile.duration / best - 1 for _, run, best in solved)
    points = statistics.mean(len(run.profile.s) for _, run, _ in solved)
    passed = f"{100 * worst:.2f}%" if worst > 1e-9 else "none"
    counts = f"{len(solved)} of {len(requests)}"
    print_row(str(waypoints), name, counts, f"{points:,.0f}", passed, f"{100 * excess:+.2f}%")


def safety():
    columns = ("Solved", "Gridpoints", "Worst overshoot", "Mean duration over the optimum")
    print_head("Overshoot and duration", "Waypoints", "Solver", *columns)
    for waypoints in (5, 51):
        requests = published(6, waypoints=waypoints)
        fine = [{**request, "grid": 100_000, "output": {"profile": False}} for request in requests]
        optima = [run.duration for run in ours(fine, 1)()]
        safe = [{**request, "scheme": "strict"} for request in requests]
        entries = [("toppra", toppra(requests, 1))] if TOPPRA.exists() else []
        entries += [("retimer, `strict`", ours(safe, 1))]
        entries += [("retimer, all defaults", ours(defaults(requests), 1))]
        for name, contestant in entries:
            print_safety(waypoints, name, requests, contestant(), optima)


def version(package):
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        return None


def main():
    for package, usable in (("cmeel-toppra", TOPPRA.exists()), ("copp-py", version("copp-py"))):
        print(package, version(package) if usable else "could not be installed, and is left out")
    for section in (solver, strict, round_trip, throughput, growth, safety):
        if section.__name__ in sys.argv[2:] or not sys.argv[2:]:
            section()


if __name__ == "__main__":
    main()
