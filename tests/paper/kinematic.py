"""Experiment 1: random splines through 5 waypoints, with joint velocity and acceleration bounds."""

import numpy as np
from humanoid_sway import post
from report import panels, require, save, table
from scipy.interpolate import CubicSpline

SCHEMES = ("collocation", "interpolation", "strict")
JOINTS = (2, 6, 14, 22, 30, 45, 60)
GRIDS = (100, 200, 400, 700, 1000)
INSTANCES = 100
KNOTS = np.linspace(0, 1, 5)
OPTIMUM_GRID = 10000


def instance(joints, seed):
    random = np.random.default_rng([joints, seed])

    def bounds(least, most):
        lower, upper = random.uniform(least, most, (2, joints))
        return {"min": (-lower).tolist(), "max": upper.tolist()}

    waypoints = random.uniform(-2, 2, (len(KNOTS), joints))
    return {
        "path": {"waypoints": waypoints.tolist(), "knots": KNOTS.tolist()},
        "limits": {"velocity": bounds(1, 3), "acceleration": bounds(4, 12)},
    }


def constraint_error(request, result):
    """The greatest excess over a bound, as a fraction of it, at 17 places in every interval.

    The paper samples every millisecond, which misses the ends of the shorter intervals.
    """
    spline = CubicSpline(KNOTS, request["path"]["waypoints"], bc_type="natural")
    s, speed, u = (np.array(result["parameterization"][k]) for k in ("s", "speed", "acceleration"))
    offset = np.outer(np.linspace(0, 1, 17), np.diff(s))
    x = np.maximum(speed[:-1] ** 2 + 2 * offset * u, 0)[..., None]
    tangent, curvature = spline(s[:-1] + offset, 1), spline(s[:-1] + offset, 2)
    rates = {"velocity": tangent * np.sqrt(x), "acceleration": tangent * u[:, None] + curvature * x}
    uses = (
        (values / request["limits"][kind][side]).max()
        for kind, values in rates.items()
        for side in ("min", "max")
    )
    return max(max(uses) - 1, 0)


def solve_time(url, request, solver):
    """Microseconds of setup and both passes."""
    options = {"grid": 500, "scheme": "collocation", "solver": solver, "output": {"profile": False}}
    timing = post(url, {**request, **options})["timing_us"]
    return timing["setup"] + timing["backward"] + timing["forward"]


def time_against_inequalities(url, axes):
    inequalities = 2 * np.array(JOINTS) + 2
    times = {
        solver: [
            np.median([solve_time(url, instance(joints, seed), solver) for seed in range(count)])
            for joints in JOINTS
        ]
        for solver, count in (("planar", INSTANCES), ("lp_solve", INSTANCES // 10))
    }
    rows = []
    for solver, micros in times.items():
        axes.plot(inequalities, np.array(micros) / micros[0], "o-", label=solver)
        straightness = np.corrcoef(inequalities, micros)[0, 1] ** 2
        rows.append([solver, *(f"{t / 1000:.3g}" for t in micros), f"{straightness:.2f}"])
    axes.set_ylim(bottom=0)
    table("Median ms against inequalities", ["Inequalities", *inequalities, "R² of a line"], rows)


def order(values):
    return -np.polyfit(np.log(GRIDS), np.log(values), 1)[0]


def quality_against_grid(url, error_axes, gap_axes):
    requests = [instance(14, seed) for seed in range(INSTANCES)]
    fine = {"grid": OPTIMUM_GRID, "scheme": "interpolation", "output": {"profile": False}}
    optima = np.array([post(url, {**request, **fine})["duration"] for request in requests])
    errors, gaps = {}, {}
    for scheme in SCHEMES:
        errors[scheme], gaps[scheme] = [], []
        for grid in GRIDS:
            results = [post(url, {**r, "grid": grid, "scheme": scheme}) for r in requests]
            errors[scheme].append(np.mean(list(map(constraint_error, requests, results))))
            gaps[scheme].append(np.mean(np.abs([r["duration"] for r in results] - optima)))
        error_axes.loglog(GRIDS, np.maximum(errors[scheme], 1e-16), "o-", label=scheme)
        gap_axes.loglog(GRIDS, gaps[scheme], "o-", label=scheme)
    for title, figures in (("Mean constraint error", errors), ("Mean gap to the optimum, s", gaps)):
        rows = [
            [
                scheme,
                *(f"{v:.1e}" for v in values),
                f"{order(values):.2f}" if values[0] > 1e-9 else "",
            ]
            for scheme, values in figures.items()
        ]
        table(title, ["Intervals", *GRIDS, "Order"], rows)
    print(f"\nThe mean optimum is {optima.mean():.1f} s.")
    require(abs(order(errors["collocation"]) - 1) < 0.25, "collocation's error is of first order")
    require(abs(order(errors["interpolation"]) - 2) < 0.25, "interpolation's is of second order")
    require(max(errors["strict"]) < 1e-9, "strict has no error")


def run(url, plot):
    figure = panels(
        ("inequalities", "time, relative to 6 inequalities"),
        ("intervals", "constraint error"),
        ("intervals", "gap to the optimum, s"),
    )
    time_against_inequalities(url, figure.axes[0])
    quality_against_grid(url, *figure.axes[1:])
    for axes in figure.axes[1:]:
        axes.set_xticks(GRIDS, map(str, GRIDS))
        axes.set_xticks([], minor=True)
    save(figure, plot)
    solved = len(JOINTS) * (INSTANCES + INSTANCES // 10) + INSTANCES * (
        1 + len(SCHEMES) * len(GRIDS)
    )
    print(f"All {solved} requests were solved; a refusal would have ended this run.")
