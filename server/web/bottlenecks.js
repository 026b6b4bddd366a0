// A timeline with one row for each limit that holds the motion back.
import { byId, digits, jointName, percent, words } from "./dom.js";
import { axis, draw, limitColour } from "./plot.js";

const MOST_ROWS = 12, ROW_PIXELS = 22, AXIS_PIXELS = 52, LABEL_LENGTH = 28;

function rowName(motion, { limit, joint, constraint }) {
  if (constraint !== undefined) return `constraint ${constraint}`;
  return joint === undefined ? words(limit) : `${jointName(motion, joint)} ${limit}`;
}

/** [name, stretches], the longest first. The last row takes all that have no room of their own. */
function rowsOf(motion) {
  const byName = new Map();
  for (const stretch of motion.bottlenecks) {
    const name = rowName(motion, stretch);
    if (!byName.has(name)) byName.set(name, []);
    byName.get(name).push(stretch);
  }
  const rows = [...byName].sort(([, a], [, b]) => totalTime(b) - totalTime(a));
  if (rows.length <= MOST_ROWS) return rows;
  const others = rows.splice(MOST_ROWS - 1);
  return [...rows, [`${others.length} others`, others.flatMap(([, stretches]) => stretches)]];
}

function totalTime(stretches) {
  return stretches.reduce((sum, stretch) => sum + stretch.to_time - stretch.from_time, 0);
}

export function showBottlenecks(motion) {
  const rows = rowsOf(motion), canvas = byId("bottlenecks-plot");
  const bars = rows.flatMap(([, stretches], row) => stretches.map((stretch) =>
    ({ x: [stretch.from_time, stretch.to_time], y: `row ${row}`, stretch })));
  const rowLabel = (row) => {
    const [name, stretches] = rows[row];
    const short = name.length > LABEL_LENGTH ? `…${name.slice(1 - LABEL_LENGTH)}` : name;
    return `${short}  ${percent(totalTime(stretches) / motion.duration)}`;
  };
  canvas.parentNode.style.height = `${rows.length * ROW_PIXELS + AXIS_PIXELS}px`;
  draw(canvas, {
    type: "bar",
    data: {
      labels: rows.map((_, row) => `row ${row}`),
      datasets: [{ data: bars, backgroundColor: bars.map((bar) => limitColour(bar.stretch.limit)) }],
    },
    options: {
      indexAxis: "y",
      scales: {
        x: axis("time, s", { min: 0, max: motion.duration }),
        y: { grid: { display: false }, ticks: { autoSkip: false, callback: rowLabel } },
      },
      plugins: {
        legend: { display: false },
        tooltip: {
          callbacks: {
            title: ([{ raw }]) => rowName(motion, raw.stretch),
            label: ({ raw: { stretch } }) =>
              `from s = ${digits(stretch.from_s)} to ${digits(stretch.to_s)}`,
          },
        },
      },
    },
  });
}
