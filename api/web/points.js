// The sortable table of forecast points.

import { now } from "./api.js";
import { button, h } from "./dom.js";
import { passes, placeFilters } from "./filters.js";
import { NOTHING, clock, countdown, known, metres, moment, span } from "./format.js";
import { asItStands, chip, urgency } from "./levels.js";
import { state } from "./state.js";

/** The table is redrawn every second; a longer one belongs in a spreadsheet. */
const MAX_ROWS = 500;

/**
 * Whether the wave has had time to flood a point that the mesh resolves, and has not.
 * @param {Place} point
 */
function stayedDry({ status, resolved, doubt }) {
  return status === "dry" && resolved && (!doubt || doubt.startsWith("source"));
}

/**
 * The modelled arrival, or until there is one the travel time by ray theory.
 * @param {Place} point
 */
export function arrivalOf(point) {
  return known(point.arrival_s) || stayedDry(point) ? point.arrival_s : point.travel_time_s;
}

/**
 * The height that a point's level rests on.
 * @param {Place} point
 */
export function heightOf(point) {
  if (point.level_from_outlook && point.range_m) return point.range_m.median;
  return known(point.coastal_height_m) ? point.coastal_height_m : point.max_height_m;
}

/**
 * @param {Maybe<number>} value
 * @param {number} sign What is unknown goes last.
 */
function keyOf(value, sign) {
  return known(value) ? sign * value : Number.MAX_VALUE;
}

/**
 * @param {Place} a
 * @param {Place} b
 */
function byArrival(a, b) {
  return keyOf(arrivalOf(a), 1) - keyOf(arrivalOf(b), 1);
}

/**
 * Each order puts first what an operator wants first.
 * @type {Record<string, {title: string, rising: boolean, order: (a: Place, b: Place) => number}>}
 */
const COLUMNS = {
  name: { title: "Place", rising: true, order: (a, b) => a.name.localeCompare(b.name) },
  level: {
    title: "Level",
    rising: false,
    order: (a, b) =>
      Number(a.kind === "buoy") - Number(b.kind === "buoy") ||
      Number(a.ours === false) - Number(b.ours === false) ||
      urgency(b) - urgency(a) ||
      byArrival(a, b),
  },
  height: {
    title: "Height",
    rising: false,
    order: (a, b) => keyOf(heightOf(a), -1) - keyOf(heightOf(b), -1),
  },
  arrival: { title: "Arrival UTC", rising: true, order: byArrival },
};

/** @param {string} name */
function headerCell(name) {
  const { title, rising } = COLUMNS[name];
  const direction = rising === state.sort.reversed ? "descending" : "ascending";
  return h(
    "th",
    { scope: "col", class: name, "aria-sort": name === state.sort.column && direction },
    button("sort", name, {}, title),
  );
}

/**
 * Rounded outwards, so that it is never narrower than it is.
 * @param {Ranged} place
 */
export function rangeText({ range_m }) {
  if (!range_m) return null;
  const [low, high] = [Math.floor(10 * range_m.low) / 10, Math.ceil(10 * range_m.high) / 10];
  return low === 0 ? `under ${high.toFixed(1)} m` : `${low.toFixed(1)} to ${high.toFixed(1)} m`;
}

/** @param {Place} point */
function heightText(point) {
  if (stayedDry(point)) return "dry";
  if (point.level_rank === null || point.status === "dry") return NOTHING;
  return `${point.coastal_height_estimated ? "≈ " : ""}${metres(heightOf(point))}`;
}

/**
 * @param {Maybe<number>} seconds
 * @param {boolean} byRay
 * @param {Run} run
 */
export function timeCell(seconds, byRay, run) {
  if (!known(seconds)) return h("td", { class: "arrival" }, NOTHING);
  if (seconds === 0) return h("td", { class: "arrival" }, h("strong", {}, "Immediate"));
  const at = moment(run, seconds);
  const recent = now() - at < 86400e3;
  return h(
    "td",
    { class: "arrival" },
    byRay ? h("em", { title: "By ray theory" }, clock(at)) : clock(at),
    h(
      "span",
      { class: `due ${at > now() ? "coming" : "muted"}` },
      recent ? countdown(at - now()) : `+${span(seconds)}`,
    ),
  );
}

/**
 * @param {Place} point
 * @param {Run} run
 */
function row(point, run) {
  const chosen = point.id === state.pointId;
  return h(
    "tr",
    { class: chosen && "chosen", "data-action": "point", "data-value": point.id },
    h(
      "th",
      { scope: "row", class: "name" },
      h(
        "button",
        { type: "button", "aria-pressed": String(chosen), title: point.name },
        point.name,
      ),
      point.kind !== "coast" && h("small", {}, point.status === "outside" ? "outside" : point.kind),
      point.ours === false && h("small", {}, "not ours"),
    ),
    h("td", { class: "level" }, chip(state.scheme, point, run.revision)),
    h(
      "td",
      { class: "height" },
      heightText(point),
      h("span", { class: "range" }, rangeText(point)),
    ),
    timeCell(arrivalOf(point), !known(point.arrival_s), run),
  );
}

/**
 * @param {Shown} shown
 * @param {Run} run
 */
export function pointsView(shown, run) {
  const points = shown.points.map((point) => asItStands(shown, "point", point));
  if (!points.length) {
    const why = run.source
      ? "This region has no forecast points."
      : "The forecast has not started.";
    return h("p", { class: "empty" }, why);
  }
  const { order } = COLUMNS[state.sort.column];
  const sorted = points.filter(passes).sort(state.sort.reversed ? (a, b) => order(b, a) : order);
  return h(
    "div",
    {},
    placeFilters(points.length - sorted.length),
    h(
      "table",
      { class: "points" },
      h("thead", {}, h("tr", {}, Object.keys(COLUMNS).map(headerCell))),
      h(
        "tbody",
        {},
        sorted.slice(0, MAX_ROWS).map((point) => row(point, run)),
      ),
    ),
    h(
      "p",
      { class: "footnote" },
      sorted.length > MAX_ROWS && `The first ${MAX_ROWS} of ${sorted.length}; the CSV has all. `,
      "Heights are above the tide. ≈ is estimated from offshore: it is often out by a factor of " +
        "two, so its level leans to the safe side. Below it is the range in which nine waves in " +
        "ten lie. + may be higher, " +
        "and a time in italics is by ray theory. A buoy’s level is that of the open sea.",
    ),
  );
}
