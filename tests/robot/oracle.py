"""A robot's dynamics by Pinocchio, and the least time on a path. No code is retimer's."""

import math
import xml.etree.ElementTree as ET

import numpy as np
import pinocchio as pin
from scipy.interpolate import CubicSpline

POLYGON_BANDS = 128


class Arm:
    """The request's joints of a URDF, with mimics following and all other joints at zero."""

    def __init__(self, urdf, names, tip, gravity=(0, 0, -9.81)):
        self.bare = pin.buildModelFromXML(urdf)
        self.bare.gravity.linear = np.array(gravity, float)
        self.data = self.bare.createData()
        self.tip = self.bare.getFrameId(tip, pin.BODY)
        self.gearing = np.zeros((self.bare.nv, len(names)))
        self.offset = np.zeros(self.bare.nv)
        self.ranges = {}
        for joint in ET.fromstring(urdf).findall("joint"):
            if joint.get("type") != "fixed":
                self.connect(joint, names)
        self.efforts = self.bare.effortLimit[[self.index(name) for name in names]]

    def index(self, name):
        return self.bare.joints[self.bare.getJointId(name)].idx_v

    def connect(self, joint, names):
        name, mimic = joint.get("name"), joint.find("mimic")
        follows = {"joint": name} if mimic is None else mimic.attrib
        self.offset[self.index(name)] = float(follows.get("offset", 0))
        if follows["joint"] in names:
            column = names.index(follows["joint"])
            self.gearing[self.index(name), column] = float(follows.get("multiplier", 1))
        ends = (-math.pi, math.pi)
        if joint.get("type") != "continuous":
            ends = tuple(float(joint.find("limit").get(end)) for end in ("lower", "upper"))
        self.ranges[name] = ends

    def states(self, position, velocity, acceleration):
        neutral = pin.neutral(self.bare)
        full = (rates @ self.gearing.T for rates in (position, velocity, acceleration))
        for q, v, a in zip(*full, strict=True):
            yield pin.integrate(self.bare, neutral, q + self.offset), v, a

    def torques(self, motion, mass, center):
        model, frame = self.bare.copy(), self.bare.frames[self.tip]
        point = pin.Inertia(mass, np.array(center, float), np.zeros((3, 3)))
        model.appendBodyToJoint(frame.parentJoint, point, frame.placement)
        data = model.createData()
        full = [pin.rnea(model, data, *state).copy() for state in self.states(*motion)]
        return np.array(full) @ self.gearing

    def tool(self, motion):
        """The tip's velocity, angular velocity and acceleration, each as [sample][axis]."""
        found, axes = [], pin.LOCAL_WORLD_ALIGNED
        for state in self.states(*motion):
            pin.forwardKinematics(self.bare, self.data, *state)
            twist = pin.getFrameVelocity(self.bare, self.data, self.tip, axes)
            rate = pin.getFrameClassicalAcceleration(self.bare, self.data, self.tip, axes)
            found.append(np.array([twist.linear, twist.angular, rate.linear]))
        kinds = ("tool_speed", "tool_angular_speed", "tool_acceleration")
        return dict(zip(kinds, np.array(found).transpose(1, 0, 2), strict=True))


def payloads(request):
    """The mass and centre at each end of the payload's range, the heaviest first."""
    payload = request["robot"].get("payload", {"mass": 0, "center": [0, 0, 0]})
    masses = sorted(set(np.atleast_1d(payload["mass"]).tolist()), reverse=True)
    return [(mass, payload["center"]) for mass in masses]


def limit_along(arm, request, kind, places, waypoint_places):
    """A symmetric limit at each place, zones included, as [place][joint or 1]."""
    size = 1 if kind.startswith("tool") else arm.gearing.shape[1]
    limit = np.full((len(places), size), np.inf)
    whole = {"from_waypoint": 0, "to_waypoint": -1, "limits": request["limits"]}
    for zone in [whole, *request.get("zones", [])]:
        value = zone["limits"].get(kind, np.inf)
        first, last = (waypoint_places[zone[end]] for end in ("from_waypoint", "to_waypoint"))
        inside = (places >= first) & (places <= last)
        limit[inside] = np.minimum(limit[inside], arm.efforts if value == "robot" else value)
    return limit


def spline_of(request):
    waypoints = np.array(request["path"]["waypoints"])
    knots = np.r_[0, np.cumsum(np.linalg.norm(np.diff(waypoints, axis=0), axis=1))]
    return CubicSpline(knots, waypoints, bc_type="natural")


def constraints(arm, request, s):
    """Caps on x, and rows (a, b, c, limit) that mean |a·u + b·x + c| <= limit, at each s."""
    path = spline_of(request)
    coarse = np.unique([np.linspace(*ends, 200) for ends in zip(path.x, path.x[1:], strict=False)])
    q, dq, ddq = (path(coarse, order) for order in range(3))
    zero = np.zeros_like(q)

    def fine(values):
        return CubicSpline(coarse, values)(s)

    def limit(kind):
        return limit_along(arm, request, kind, s, path.x)

    rows = [(path(s, 1), path(s, 2), 0, limit("acceleration"))]
    for payload in payloads(request):
        c, a, b = (
            fine(arm.torques(motion, *payload))
            for motion in ((q, zero, zero), (q, zero, dq), (q, dq, ddq))
        )
        rows.append((a - c, b - c, c, limit("torque")))
    tool = {kind: fine(values) for kind, values in arm.tool((q, dq, ddq)).items()}
    if np.isfinite(limit("tool_acceleration")).any():
        # A polygon around the circle, so that the time found is not above the least.
        first, second = tool["tool_speed"], tool["tool_acceleration"]
        size = np.linalg.norm(first, axis=1, keepdims=True)
        along = np.sum(first * second, axis=1, keepdims=True) / size
        across = np.linalg.norm(np.cross(first, second), axis=1, keepdims=True) / size
        angle = np.linspace(0, np.pi, POLYGON_BANDS, endpoint=False) + 1e-3
        b = np.cos(angle) * along + np.sin(angle) * across
        rows.append((np.cos(angle) * size, b, 0, limit("tool_acceleration")))
    loads = [abs(path(s, 1)) / limit("velocity")]
    for kind in ("tool_speed", "tool_angular_speed"):
        loads.append(np.linalg.norm(tool[kind], axis=1, keepdims=True) / limit(kind))
    columns = zip(*(np.broadcast_arrays(*row) for row in rows), strict=True)
    return np.hstack(loads).max(axis=1) ** -2.0, [np.hstack(column) for column in columns]


def least_time(arm, request, intervals=20000):
    """Reachability analysis by collocation, for an arm that can hold every pose on the path."""
    s = np.linspace(0, spline_of(request).x[-1], intervals + 1)
    cap, (a, b, c, limit) = constraints(arm, request, s)
    if (abs(c) > limit).any():
        raise ValueError("the arm cannot hold every pose on this path")
    a = np.where(a == 0, 1e-30, a)
    lower, upper, slope = -c / a - limit / abs(a), -c / a + limit / abs(a), -b / a
    low, high = np.full_like(cap, 1e-12), cap
    for _ in range(24):
        x = np.sqrt(low * high)[:, None]
        fits = (lower + slope * x).max(axis=1) <= (upper + slope * x).min(axis=1)
        low, high = np.where(fits, x[:, 0], low), np.where(fits, high, x[:, 0])
    reach = 2 * s[1]
    gain, braking, speeding = 1 + reach * slope, reach * lower, reach * upper
    most = np.zeros_like(s)
    for i in reversed(range(intervals)):
        allowed = (most[i + 1] - braking[i]) / gain[i]
        most[i] = allowed.min(where=gain[i] > 0, initial=high[i])
    x = np.zeros_like(s)
    for i in range(intervals):
        x[i + 1] = max(0, min(most[i + 1], (speeding[i] + gain[i] * x[i]).min()))
    return float(np.sum(reach / (np.sqrt(x[:-1]) + np.sqrt(x[1:]))))
