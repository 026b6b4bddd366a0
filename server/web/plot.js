// What all plots share, on top of Chart.js.
import { digits } from "./dom.js";

export const INK = "#1b2430", MUTED = "#5a6676", FAULT = "#c62828";

const JOINT_COLOURS =
  ["#1d5fd1", "#e07b00", "#14915a", "#c2379b", "#0e9bb5", "#7a52c7", "#8c6d1f", "#5a6676"];
const LIMIT_COLOURS = {
  velocity: "#14915a", acceleration: "#e07b00", jerk: "#c2379b", torque: "#7a52c7",
  tool_speed: "#0e9bb5", tool_angular_speed: "#8c6d1f", tool_acceleration: "#a8442a",
};

export const jointColour = (joint) => JOINT_COLOURS[joint % JOINT_COLOURS.length];
export const limitColour = (limit) => LIMIT_COLOURS[limit] || MUTED;

/** More stretches than a plot has pixels across. */
const STRETCHES = 1500;

Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, color: MUTED });
Chart.defaults.borderColor = "#e9edf2";
Chart.defaults.font.family = "system-ui, sans-serif";

/** Points for a line, with gaps at nulls. A long one keeps each stretch's ends and extremes. */
export function points(xs, ys) {
  const step = Math.ceil(xs.length / STRETCHES), kept = [];
  for (let first = 0; first < xs.length; first += step) {
    const last = Math.min(first + step, xs.length) - 1;
    let low = first, high = first;
    for (let i = first; i <= last; i++) {
      if (ys[i] < ys[low]) low = i;
      if (ys[i] > ys[high]) high = i;
    }
    for (const i of new Set([first, Math.min(low, high), Math.max(low, high), last])) {
      kept.push({ x: xs[i], y: ys[i] === null ? NaN : ys[i] });
    }
  }
  return kept;
}

/** The largest finite number in some lists, or 0. */
export function largest(...lists) {
  return lists.flat().reduce((most, v) => (Number.isFinite(v) && v > most ? v : most), 0);
}

export function line(label, data, colour, style) {
  return { label, data, borderColor: colour, backgroundColor: colour, borderWidth: 1.5, ...style };
}

export function axis(title, range) {
  return {
    type: "linear",
    title: { display: Boolean(title), text: title, padding: 0 },
    ticks: { maxTicksLimit: 9, maxRotation: 0, includeBounds: false, callback: digits },
    ...range,
  };
}

export function erase(canvas) {
  const chart = Chart.getChart(canvas);
  if (chart) chart.destroy();
}

export function draw(canvas, configuration) {
  erase(canvas);
  return new Chart(canvas, configuration);
}

/** Lines without a label stay out of the legend and the tooltip. */
export function drawLines(canvas, { lines, x, y, legend = false, plugins = [] }) {
  return draw(canvas, {
    type: "line",
    data: { datasets: lines },
    plugins,
    options: {
      parsing: false,
      scales: { x, y },
      elements: { point: { radius: 0 }, line: { borderJoinStyle: "round" } },
      interaction: { mode: "nearest", intersect: false },
      plugins: {
        legend: {
          display: legend,
          onClick: null,
          labels: { boxWidth: 18, boxHeight: 4, filter: (item) => Boolean(item.text) },
        },
        tooltip: {
          filter: (item) => Boolean(item.dataset.label),
          callbacks: {
            title: ([item]) => (item ? `${x.title.text}: ${digits(item.parsed.x)}` : ""),
            label: (item) => `${item.dataset.label}: ${digits(item.parsed.y)}`,
          },
        },
      },
    },
  });
}
