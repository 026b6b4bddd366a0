// Asks the server for all that the page shows.
//
// The user's text is always sent first, as it is, so that the verdict and the timings are those
// that curl would get. Only text that the server has read is parsed here and sent again with
// other output: JSON.parse would hide a repeated key, or turn 1e999 into "no limit".
import { call, problemOf } from "./service.js";

const SAMPLES = { least: 1500, most: 20000, perWaypoint: 30 };

const parse = (text) => JSON.parse(text.trim()); // trim also drops a byte-order mark
const post = (route, request) => call(`v1/${route}`, JSON.stringify(request));
const resultOrNull = (response) => (response.ok ? response.json() : null);

/** [phase, microseconds] from the Server-Timing header, which a CSV answer has too. */
function timingOf(response) {
  const header = response.headers.get("Server-Timing") || "";
  return [...header.matchAll(/(\w+);dur=([\d.]+)/g)].map(([, phase, ms]) => [phase, 1000 * ms]);
}

/** The period that gives enough samples to plot the motion in a response. */
async function plotPeriod(response) {
  const text = (await response.text()).trimEnd();
  const result = response.headers.get("Content-Type").includes("csv")
    ? { duration: parseFloat(text.slice(text.lastIndexOf("\n") + 1)) }
    : JSON.parse(text);
  const wanted = SAMPLES.perWaypoint * (result.waypoint_times || []).length;
  return result.duration / Math.min(Math.max(wanted, SAMPLES.least), SAMPLES.most) || 1;
}

/** A Map from joint names to {min, max}. Results do not carry a robot's position limits. */
async function positionLimits(robot) {
  if (!robot) return new Map();
  if (robot.urdf === undefined) {
    const model = await resultOrNull(await call(`v1/robots/${encodeURIComponent(robot.name)}`));
    const moving = model ? model.joints.filter((joint) => joint.limits) : [];
    return new Map(moving.map((joint) => [joint.name, joint.limits.position]));
  }
  const urdf = new DOMParser().parseFromString(robot.urdf.trim(), "text/xml");
  const limits = [...urdf.querySelectorAll("robot > joint:not([type=continuous]) > limit")];
  return new Map(limits.map((limit) => [
    limit.parentNode.getAttribute("name"),
    { min: parseFloat(limit.getAttribute("lower")), max: parseFloat(limit.getAttribute("upper")) },
  ]));
}

async function describeMotion(request, response) {
  const period = await plotPeriod(response);
  const output = { sample_period: period, explain: true };
  const explained = await post("retime", { ...request, output });
  if (!explained.ok) return { problem: await problemOf(explained) };
  return {
    motion: await explained.json(),
    ranges: await positionLimits(request.robot),
    timing: timingOf(response),
    csvRequest: {
      ...request,
      output: { sample_period: (request.output || {}).sample_period || period, format: "csv" },
    },
  };
}

/** The request without what /v1/sets does not take. JSON.stringify leaves out `undefined`. */
function forSets(request) {
  const withoutJerk = (owner) =>
    ({ ...owner, limits: owner.limits && { ...owner.limits, jerk: undefined } });
  return {
    ...withoutJerk(request),
    zones: request.zones && request.zones.map(withoutJerk),
    objective: undefined, passes: undefined, output: undefined,
  };
}

/** Samples of the path alone, for a request whose path is itself at fault. */
async function tracePath({ path, joint_names }) {
  const request = { path, joint_names, limits: { velocity: 1, acceleration: 1 } };
  const response = await post("retime", request);
  if (!response.ok) return null;
  const output = { sample_period: await plotPeriod(response), profile: false };
  return resultOrNull(await post("retime", { ...request, output }));
}

async function describeProblem(text, problem) {
  if (problem.code !== "infeasible" && problem.code !== "unbounded") return { problem };
  const request = parse(text);
  if (problem.limit === "position") {
    const ranges = await positionLimits(request.robot);
    return { problem, ranges, trace: await tracePath(request) };
  }
  return { problem, sets: await resultOrNull(await post("sets", forSets(request))) };
}

/** Some of: problem, motion, sets, trace, ranges, timing and csvRequest. */
export async function solve(route, text) {
  const response = await call(`v1/${route}`, text);
  if (!response.ok) return describeProblem(text, await problemOf(response));
  if (route === "sets") return { sets: await response.json(), timing: timingOf(response) };
  return describeMotion(parse(text), response);
}

/** {csv}, a Blob, or {problem}. */
export async function fetchCsv(csvRequest) {
  const response = await post("retime", csvRequest);
  return response.ok ? { csv: await response.blob() } : { problem: await problemOf(response) };
}
