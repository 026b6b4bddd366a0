// Each joint's position, velocity, acceleration, jerk and torque in time, against its limits.
import { byId, capital, element, jointName, percent } from "./dom.js";
import { axis, drawLines, erase, jointColour, largest, line, points } from "./plot.js";

const UNITS = {
  position: "rad or m",
  velocity: "rad/s or m/s",
  acceleration: "rad/s² or m/s²",
  jerk: "rad/s³ or m/s³",
  torque: "N·m or N",
};

/** Among several joints, a limit this many times beyond the motion would flatten the plot. */
const FAR = 2.5;

/** One side of a limit, as steps in time with gaps where there is none. */
function limitPoints(motion, ranges, kind, joint, side) {
  return motion.limits_in_force.flatMap(({ from_time: from, to_time: to, limits }) => {
    const value = kind === "position"
      ? (ranges.get(jointName(motion, joint)) || {})[side]
      : limits[kind] && limits[kind][side][joint];
    const y = Number.isFinite(value) ? value : NaN;
    return [{ x: from, y }, { x: to, y }];
  });
}

function drawKind(canvas, motion, ranges, kind, joints) {
  const { time, [kind]: rows } = motion.trajectory;
  const curves = joints.map((joint) => line(
    jointName(motion, joint), points(time, rows.map((row) => row[joint])), jointColour(joint)));
  const limits = joints.flatMap((joint) => ["min", "max"].map((side) => line(
    "", limitPoints(motion, ranges, kind, joint, side), `${jointColour(joint)}99`,
    { borderWidth: 1, borderDash: [4, 4] })));

  const reach = (lines) => largest(...lines.map(({ data }) => data.map(({ y }) => Math.abs(y))));
  const most = FAR * reach(curves);
  const crowded = joints.length > 1 && most > 0 && reach(limits) > most;
  drawLines(canvas, {
    lines: [...curves, ...limits],
    x: axis("seconds", { min: 0, max: motion.duration }),
    y: axis(UNITS[kind], crowded ? { min: -most, max: most } : { grace: "6%" }),
  });
}

function showKinds(motion, ranges, joints) {
  const plots = byId("joint-plots");
  plots.querySelectorAll("canvas").forEach(erase);
  const kinds = Object.keys(UNITS).filter((kind) => motion.trajectory[kind]);
  plots.replaceChildren(...kinds.map((kind) => {
    const usage = motion.usage[kind];
    const peak = usage && percent(largest(joints.map((joint) => usage[joint])));
    const canvas = element("canvas", { id: `${kind}-plot`, role: "img", ariaLabel: kind });
    return element("figure", {},
      element("figcaption", {},
        capital(kind), element("small", {}, peak ? ` up to ${peak} of the limit` : "")),
      element("div", { className: "plot" }, canvas));
  }));
  kinds.forEach((kind) => drawKind(byId(`${kind}-plot`), motion, ranges, kind, joints));
}

export function showJoints(motion, ranges) {
  const all = motion.trajectory.position[0].map((_, joint) => joint);
  const choices = byId("joint-choice");
  const choice = (joints, ...content) => element("button", {
    type: "button",
    onclick({ currentTarget }) {
      for (const other of choices.children) {
        other.setAttribute("aria-pressed", other === currentTarget);
      }
      showKinds(motion, ranges, joints);
    },
  }, ...content);
  choices.replaceChildren(choice(all, "All"), ...all.map((joint) => {
    const swatch = element("span", { className: "swatch" });
    swatch.style.background = jointColour(joint);
    return choice([joint], swatch, jointName(motion, joint));
  }));
  choices.firstChild.click();
}
