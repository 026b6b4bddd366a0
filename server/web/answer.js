// Lays out what solve.js found: one card for each part.
import { showBottlenecks } from "./bottlenecks.js";
import { byId, capital, digits, element, listFacts, percent, rangeText, words } from "./dom.js";
import { showJoints } from "./joints.js";
import { showOutOfRange, showProfile, showSets } from "./plane.js";

const optional = (value, format) => (value === undefined ? undefined : format(value));
const seconds = (value) => `${digits(value)} s`;
const elapsed = (us) =>
  (us < 1000 ? `${us.toFixed(us < 10 ? 1 : 0)} µs` : `${digits(us / 1000)} ms`);

function showProblem(problem) {
  byId("problem-title").textContent = capital(words(problem.code));
  byId("problem-detail").textContent = problem.detail;
  listFacts(byId("problem-facts"), [
    ["Field", problem.pointer || undefined],
    ["Line", problem.line],
    ["Column", problem.column],
    ["Limit", optional(problem.limit, words)],
    ["Joint", problem.joint_name || problem.joint],
    ["Constraint", problem.constraint_name || problem.constraint],
    ["At s", optional(problem.s, digits)],
    ["Nearest waypoint", problem.waypoint],
    ["Feasible speed", optional(problem.feasible_speed, rangeText)],
    ["Shortest duration", optional(problem.shortest_duration, seconds)],
  ]);
}

function motionFacts(motion) {
  const tool = Object.entries(motion.usage).filter(([kind]) => kind.startsWith("tool_"));
  return [
    ["Duration", seconds(motion.duration)],
    ["Limits hold", motion.guarantee === "continuous" ? "at every instant" : "at gridpoints only"],
    ...tool.map(([kind, [peak]]) => [capital(words(kind)), `${percent(peak)} of its limit`]),
    ["Gridpoints", motion.parameterization.s.length],
  ];
}

function setsFacts(sets) {
  return [
    ["End speeds that can be reached", rangeText(sets.end_speed)],
    ["Start speeds that meet the end", rangeText(sets.start_speed)],
  ];
}

function showSummary({ motion, sets, timing }) {
  const result = motion || sets;
  byId("summary-title").textContent = result.id || "Result";
  byId("csv").hidden = !motion;
  listFacts(byId("summary-facts"), [
    ...(motion ? motionFacts(motion) : setsFacts(sets)),
    ["Solver", result.solver],
    ["Answered in", optional(new Map(timing).get("total"), elapsed)],
  ]);
  byId("warnings").replaceChildren(...result.warnings.map(({ code, detail }) =>
    element("li", {}, element("strong", {}, capital(words(code))), `: ${detail}`)));
}

function showTiming(timing) {
  const total = new Map(timing).get("total");
  byId("timing-rows").replaceChildren(...timing.map(([phase, us]) => {
    const bar = element("div", { className: "bar" });
    bar.style.width = `${100 * us / total}%`;
    return element("tr", {},
      element("th", { scope: "row" }, phase),
      element("td", {}, elapsed(us)),
      element("td", {}, bar));
  }));
}

function showPlane({ motion, sets, trace, ranges, problem }) {
  if (motion) showProfile(motion);
  else if (sets) showSets(sets, problem);
  else showOutOfRange(trace, ranges, problem);
}

export function showAnswer(answer) {
  const { problem, motion, sets, trace, ranges, timing } = answer;
  const moves = motion && motion.duration > 0;
  const positions = moves && motion.trajectory.position;
  const cards = [
    ["problem", problem, () => showProblem(problem)],
    ["summary", !problem, () => showSummary(answer)],
    ["plane", moves || sets || trace, () => showPlane(answer)],
    ["bottlenecks", moves && motion.bottlenecks.length, () => showBottlenecks(motion)],
    ["joints", positions && positions[0].length, () => showJoints(motion, ranges)],
    ["timing", timing && timing.length, () => showTiming(timing)],
  ];
  for (const [id, wanted, fill] of cards) {
    byId(id).hidden = !wanted;
    if (wanted) fill();
  }
}
