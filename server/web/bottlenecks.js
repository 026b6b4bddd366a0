// A timeline with one row for each limit that holds the motion back.
import { byId, digits, jointName, percent, words } from "./dom.js";
import { axis, draw, limitColour } from "./plot.js";

const MOST_ROWS = 12, ROW_PIXELS = 28, AXIS_PIXELS = 52, LABEL_LENGTH = 20;

/** Below this width, a row's label takes two lines. */
const NARROW_PIXELS = 560;

/** [whose, which], such as ["elbow", "velocity"]. */
function rowName(motion, { limit, joint, constraint }) {
  if (constraint !== undefined) return ["constraint", `${constraint}`];
  if (joint === undefined) return ["tool", words(limit.replace("tool_", ""))];
  return [jointName(motion, joint), limit];
}

/** [name, stretches], the longest first. The last row takes all that have no room of their own. */
function rowsOf(motion) {
  const byName = new Map();
  for (const stretch of motion.bottlenecks) {
    const name = rowName(motion, stretch), key = name.join();
    if (!byName.has(key)) byName.set(key, [name, []]);
    byName.get(key)[1].push(stretch);
  }
  const rows = [...byName.values()].sort(([, a], [, b]) => totalTime(b) - totalTime(a));
  if (rows.length <= MOST_ROWS) return rows;
  const others = rows.splice(MOST_ROWS - 1);
  const name = [`${others.length} other`, "limits"];
  return [...rows, [name, others.flatMap(([, stretches]) => stretches)]];
}

function totalTime(stretches) {
  return stretches.reduce((sum, stretch) => sum + stretch.to_time - stretch.from_time, 0);
}

export function showBottlenecks(motion) {
  const rows = rowsOf(motion), canvas = byId("bottlenecks-plot");
  const bars = rows.flatMap(([, stretches], row) => stretches.map((stretch) =>
    ({ x: [stretch.from_time, stretch.to_time], y: `row ${row}`, stretch })));
  const rowLabel = (row) => {
    const [[whose, which], stretches] = rows[row];
    const lines = [
      whose.length > LABEL_LENGTH ? `…${whose.slice(1 - LABEL_LENGTH)}` : whose,
      `${which} ${percent(totalTime(stretches) / motion.duration)}`,
    ];
    return canvas.parentNode.clientWidth < NARROW_PIXELS ? lines : lines.join(" ");
  };
  const ticks = { autoSkip: false, font: { lineHeight: 1 }, callback: rowLabel };
  canvas.parentNode.style.height = `${rows.length * ROW_PIXELS + AXIS_PIXELS}px`;
  draw(canvas, {
    type: "bar",
    data: {
      labels: rows.map((_, row) => `row ${row}`),
      datasets: [{
        data: bars,
        backgroundColor: bars.map((bar) => limitColour(bar.stretch.limit)),
        maxBarThickness: 16,
      }],
    },
    options: {
      indexAxis: "y",
      scales: {
        x: axis("seconds", { min: 0, max: motion.duration }),
        y: { grid: { display: false }, ticks },
      },
      plugins: {
        legend: { display: false },
        tooltip: {
          callbacks: {
            title: ([{ raw }]) => rowName(motion, raw.stretch).join(" "),
            label: ({ raw: { stretch } }) =>
              `from s = ${digits(stretch.from_s)} to ${digits(stretch.to_s)}`,
          },
        },
      },
    },
  });
}
