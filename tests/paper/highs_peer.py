"""TOPP-RA's linear programs for one constraint with slack variables, solved by HiGHS.

Only HiGHS's own run is timed. Bounds are bounds, and each kind of LP starts from its last basis.
"""

import time

import highspy
import numpy as np
import scipy.sparse as sparse

U, X = 0, 1


class Stages:
    def __init__(self, request, scheme):
        constraint = request["constraints"][0]
        self.terms = [np.array(constraint[key]) for key in ("a", "b", "c", "D")]
        self.faces = np.array(constraint["set"]["F"])
        self.lower = [-np.inf if v is None else v for v in constraint["set"]["lower"]]
        self.upper = [np.inf if v is None else v for v in constraint["set"]["upper"]]
        self.spans = 2 * np.diff(request["grid"])
        self.ends = 1 if scheme == "collocation" else 2

    def program(self, i, states, allowed):
        """The columns are u, x and each end's w; the last row is x + 2Δu."""
        a, b, c, d = (values[i : i + self.ends] for values in self.terms)
        idle = np.zeros((len(self.faces), 2))
        motion = [
            np.vstack([np.column_stack([a[end] + end * self.spans[i] * b[end], b[end]]), idle])
            for end in range(self.ends)
        ]
        slack = sparse.block_diag([sparse.csc_matrix(np.vstack([-m, self.faces])) for m in d])
        matrix = sparse.bmat([[np.vstack(motion), slack], [np.array([[self.spans[i], 1]]), None]])
        matrix = matrix.tocsc()
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data
        lp.col_lower_ = [-np.inf, states[0], *self.lower * self.ends]
        lp.col_upper_ = [np.inf, states[1], *self.upper * self.ends]
        lp.row_lower_ = [*np.hstack([np.r_[-v, idle[:, 0] - np.inf] for v in c]), allowed[0]]
        lp.row_upper_ = [*np.hstack([np.r_[-v, idle[:, 0]] for v in c]), allowed[1]]
        return lp


class Peer:
    def __init__(self):
        self.highs = highspy.Highs()
        for option, value in (("output_flag", False), ("presolve", "off"), ("solver", "simplex")):
            self.highs.setOptionValue(option, value)
        self.bases = {}
        self.seconds = 0

    def extreme(self, lp, column, sign):
        lp.col_cost_ = -sign * np.eye(lp.num_col_)[column]
        self.highs.passModel(lp)
        if (column, sign) in self.bases:
            self.highs.setBasis(self.bases[column, sign])
        began = time.perf_counter()
        self.highs.run()
        self.seconds += time.perf_counter() - began
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ended with {self.highs.getModelStatus()}")
        self.bases[column, sign] = self.highs.getBasis()
        return self.highs.getSolution().col_value[column]


def retime(request, scheme):
    """From rest to rest. Returns the duration, and the seconds that HiGHS ran."""
    stages, peer = Stages(request, scheme), Peer()
    sets = [(0, 0)]
    for i in reversed(range(len(stages.spans))):
        lp = stages.program(i, (0, np.inf), sets[0])
        sets.insert(0, (peer.extreme(lp, X, -1), peer.extreme(lp, X, 1)))
    states = [0]
    for i, span in enumerate(stages.spans):
        lp = stages.program(i, (states[-1], states[-1]), sets[i + 1])
        states.append(np.clip(states[-1] + span * peer.extreme(lp, U, 1), *sets[i + 1]))
    speeds = np.sqrt(np.maximum(states, 0))
    return float(np.sum(stages.spans / (speeds[:-1] + speeds[1:]))), peer.seconds
