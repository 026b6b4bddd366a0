// The phase plane: speed against position along the path, with the cause of a problem marked.
import { byId, capital, words } from "./dom.js";
import {
  FAULT, INK, MUTED, axis, drawLines, jointColour, largest, limitColour, line, points,
} from "./plot.js";

const CONTROLLABLE = "#1d5fd1", REACHABLE = "#e07b00";
const ALONG = "s, the position along the path";

/** Near a reversal the sets grow without bound, so the plot ends this far above what matters. */
const HEADROOM = 1.35;

/** A coarser grid is filled in to about this many points. */
const SMOOTH_POINTS = 600;

/** Between gridpoints it is the square of the speed that runs straight. */
function speedPoints(s, speeds) {
  const parts = Math.ceil(SMOOTH_POINTS / s.length);
  return points(s, speeds).flatMap((to, i, all) => {
    const from = all[i - 1];
    if (!from) return [to];
    const between = Array.from({ length: parts - 1 }, (_, part) => (part + 1) / parts).map((t) => ({
      x: from.x + t * (to.x - from.x),
      y: Math.sqrt((1 - t) * from.y ** 2 + t * to.y ** 2),
    }));
    return [...between, to];
  });
}

/** A set as its two edges, shaded between them. An unbounded edge runs above the plot. */
function band(label, s, sets, colour, top) {
  if (!sets) return [];
  const upper = sets.max_speed.map((speed, i) =>
    (speed === null && sets.min_speed[i] !== null ? 2 * top : speed));
  const shade = { borderWidth: 1, backgroundColor: `${colour}22`, fill: "+1" };
  return [
    line(label, speedPoints(s, upper), colour, shade),
    line("", speedPoints(s, sets.min_speed), colour, { borderWidth: 1 }),
  ];
}

/** The profile, and over it one line for each kind of limit where that kind holds it back. */
function profileLines({ parameterization: { s, speed }, bottlenecks }) {
  const profile = speedPoints(s, speed), style = { borderWidth: 2.5 };
  const held = [...new Set(bottlenecks.map((stretch) => stretch.limit))].map((limit) => {
    const stretches = bottlenecks.filter((stretch) => stretch.limit === limit);
    let next = 0;
    const data = profile.map(({ x, y }) => {
      while (next < stretches.length && stretches[next].to_s < x) next++;
      return { x, y: next < stretches.length && stretches[next].from_s <= x ? y : NaN };
    });
    return line(`held by ${words(limit)}`, data, limitColour(limit), style);
  });
  return [...held, line("profile", profile, INK, { borderWidth: 1.5 })];
}

/** A Chart.js plugin that rules a line at the problem's place and names its cause there. */
function marker(problem) {
  const owner = problem.joint_name || problem.constraint_name ||
    (problem.joint === undefined ? "" : `joint ${problem.joint}`);
  const cause = capital(words(problem.limit || problem.code)) + (owner && ` of ${owner}`);
  return {
    id: "marker",
    cause,
    afterDatasetsDraw({ ctx, chartArea: area, scales }) {
      const placed = problem.s !== undefined;
      const x = placed ? scales.x.getPixelForValue(problem.s) : area.left;
      ctx.save();
      ctx.font = `bold 12px ${Chart.defaults.font.family}`;
      const width = Math.min(ctx.measureText(cause).width + 14, area.width);
      const left = Math.min(x, area.right - width);
      ctx.fillStyle = FAULT;
      if (placed) ctx.fillRect(x - 1, area.top, 2, area.height);
      ctx.fillRect(left, area.top, width, 22);
      ctx.fillStyle = "white";
      ctx.textBaseline = "middle";
      ctx.fillText(cause, left + 7, area.top + 11, width - 14);
      ctx.restore();
    },
  };
}

function show(title, s, lines, y, problem) {
  byId("plane-title").textContent = title;
  const x = axis(ALONG, { min: s[0], max: s[s.length - 1] });
  const plugins = problem ? [marker(problem)] : [];
  drawLines(byId("plane-plot"), { lines, x, y, legend: true, plugins });
}

function showSpeeds(s, lines, result, top, problem) {
  show("Phase plane", s, [
    ...lines,
    ...band("controllable", s, result.controllable_sets, CONTROLLABLE, top),
    ...band("reachable", s, result.reachable_sets, REACHABLE, top),
  ], axis("speed, ds/dt", { min: 0, max: top }), problem);
}

export function showProfile(motion) {
  const { s, speed } = motion.parameterization;
  showSpeeds(s, profileLines(motion), motion, HEADROOM * largest(speed) || 1);
}

/** `problem` is optional. */
export function showSets(sets, problem) {
  const { s, admissible_sets: admissible } = sets;
  const top = largest(sets.controllable_sets.max_speed, sets.reachable_sets.max_speed) ||
    largest(admissible.max_speed) || 1;
  const edge = { borderDash: [5, 4], borderWidth: 1, backgroundColor: "transparent" };
  showSpeeds(s, [
    line("admissible", speedPoints(s, admissible.max_speed), MUTED, edge),
    line("", speedPoints(s, admissible.min_speed), MUTED, edge),
  ], sets, HEADROOM * top, problem);
}

/** No speed helps a path that leaves a joint's range, so this shows the joint's position. */
export function showOutOfRange({ trajectory: { s, position } }, ranges, problem) {
  const { min, max } = ranges.get(problem.joint_name) || {};
  const bound = (label, y) =>
    line(label, points([s[0], s[s.length - 1]], [y, y]), FAULT, { borderDash: [5, 4] });
  const values = points(s, position.map((row) => row[problem.joint]));
  show("The path leaves a joint's range", s, [
    line(problem.joint_name, values, jointColour(problem.joint)),
    bound("its range", min),
    bound("", max),
  ], axis("position", { grace: "10%" }), problem);
}
