"""What the benchmark times: retimer in process and as a server, toppra, and COPP."""

import contextlib
import dataclasses
import json
import os
import pathlib
import re
import statistics
import subprocess
import time
import urllib.request

import numpy as np
from scipy.interpolate import CubicSpline

BURSTS = 5


@dataclasses.dataclass
class Profile:
    """Squared path speeds x at gridpoints s."""

    s: np.ndarray
    x: np.ndarray

    @property
    def duration(self):
        speed = np.sqrt(np.maximum(self.x, 0))
        return float(np.sum(2 * np.diff(self.s) / (speed[:-1] + speed[1:])))


@dataclasses.dataclass
class Run:
    """One request's median time in a burst, and what came of it."""

    microseconds: float
    profile: Profile | None = None
    duration: float | None = None
    bytes: int = 0


def spline_of(request):
    return CubicSpline(request["path"]["knots"], request["path"]["waypoints"], bc_type="natural")


def read_run(line):
    report = json.loads(line)
    run = Run(statistics.median(report["ns"]) / 1e3, bytes=report.get("bytes", 0))
    answer = report.get("answer", {})
    run.duration = answer.get("duration")
    if points := answer.get("parameterization"):
        run.profile = Profile(np.array(points["s"]), np.array(points["speed"]) ** 2)
    elif "x" in report:
        run.profile = Profile(np.array(report["s"]), np.array(report["x"]))
    return run


def run_program(program, requests, rounds, *arguments):
    """Runs one of the programs that stopwatch.h describes."""
    lines = "".join(json.dumps(request) + "\n" for request in requests)
    command = [program, str(rounds), *map(str, arguments)]
    done = subprocess.run(command, input=lines, stdout=subprocess.PIPE, text=True, check=True)
    return [read_run(line) for line in done.stdout.splitlines()]


def run_copp(copp, requests, rounds, with_setup):
    """The path's derivatives are worked out beforehand, off the clock."""

    def once(request, s, derivatives):
        began = time.perf_counter_ns()
        robot = copp.Robot(derivatives[0].shape[1], capacity=len(s))
        robot.append_s(s)
        robot.set_q(*derivatives, 0)
        velocity, acceleration = (np.array(limit) for limit in request["limits"].values())
        robot.add_velocity_limits(velocity, -velocity, start_idx_s=0, length=len(s))
        robot.add_acceleration_limits(acceleration, -acceleration, start_idx_s=0, length=len(s))
        problem = copp.solver.topp2_ra.Problem(robot.constraints, (0, len(s) - 1), (0.0, 0.0))
        if not with_setup:
            began = time.perf_counter_ns()
        x = copp.solver.topp2_ra.solve(problem)
        return (time.perf_counter_ns() - began) / 1e3, Profile(s, x)

    jobs = []
    for request in requests:
        spline = spline_of(request)
        s = np.linspace(spline.x[0], spline.x[-1], request["grid"] + 1)
        jobs.append((request, s, [spline(s, order) for order in range(3)]))
    table = [[once(*job) for job in jobs] for _ in range(rounds)]
    return [
        Run(statistics.median(elapsed for elapsed, _ in column), column[-1][1])
        for column in zip(*table, strict=True)
    ]


def race(*contestants):
    """Gives each contestant several bursts, in turns, and keeps each request's best burst."""
    bursts = [[contestant() for contestant in contestants] for _ in range(BURSTS)]
    return [
        [min(runs, key=lambda run: run.microseconds) for runs in zip(*own, strict=True)]
        for own in zip(*bursts, strict=True)
    ]


@dataclasses.dataclass
class Server:
    pid: int
    port: int

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}/v1/retime"

    def megabytes(self, field):
        status = pathlib.Path(f"/proc/{self.pid}/status").read_text()
        return int(re.search(rf"{field}:\s*(\d+) kB", status)[1]) * 1024 / 1e6

    def processor_seconds(self):
        fields = pathlib.Path(f"/proc/{self.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def post(self, request):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(self.url, json.dumps(request).encode(), timeout=60) as response:
            return response.read()


@contextlib.contextmanager
def serve(program):
    """A server with default options on a free port. Its log is written, and discarded."""
    command = [program, "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield Server(process.pid, int(process.stdout.readline().rsplit(b":", 1)[1]))
        finally:
            process.terminate()


def run_wrk(server, script):
    """Requests a second, and the microseconds of processor time that the server spent on each."""
    before = server.processor_seconds()
    command = ["wrk", "-t1", "-c16", "-d2s", "-s", script, server.url]
    report = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    if "Non-2xx" in report or "Socket errors" in report:
        raise RuntimeError(f"wrk met errors:\n{report}")
    count = int(re.search(r"(\d+) requests in", report)[1])
    rate = float(re.search(r"Requests/sec:\s*([\d.]+)", report)[1])
    return rate, 1e6 * (server.processor_seconds() - before) / count
