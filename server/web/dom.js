// Elements and numbers for the page. Strings only ever become text nodes, never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Fills a description list from [name, value] pairs, without those that have no value. */
export function listFacts(list, facts) {
  list.replaceChildren(...facts
    .filter(([, value]) => value !== undefined && value !== null)
    .map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value))));
}

export const digits = (value) => String(Number(value.toPrecision(4)));
export const percent = (fraction) =>
  (fraction > 0 && fraction < 0.005 ? "<1%" : `${Math.round(100 * fraction)}%`);
export const words = (code) => code.replace(/_/g, " ");
export const capital = (text) => text[0].toUpperCase() + text.slice(1);

/** A [least, most] of the API, where null is an empty range or an open end. */
export function rangeText(range) {
  if (range === null) return "none";
  return `${digits(range[0])} ${range[1] === null ? "or more" : `to ${digits(range[1])}`}`;
}

export function jointName(result, joint) {
  return result.joint_names ? result.joint_names[joint] : `joint ${joint}`;
}
