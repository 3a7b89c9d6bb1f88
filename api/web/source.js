// What the forecast assumed about the source, and what the newest revision changed.

import { facts, h } from "./dom.js";
import { ASSESSMENTS } from "./events.js";
import { date, known, magnitude, metres, position, span } from "./format.js";
import { chip } from "./levels.js";
import { state } from "./state.js";

const MAX_PLACES = 12;

/**
 * A list's events leave out bulky fields, and count them.
 * @param {Quake} event
 * @param {string} field
 */
function entries(event, field) {
  const count = event[field] ? event[field].length : event.omitted && event.omitted[field];
  return count && String(count);
}

/** @type {Record<string, (event: Quake) => string | false | undefined>} */
const ASPECTS = {
  Assessment: (e) => ASSESSMENTS[e.assessment.status],
  Mode: (e) => e.mode,
  Magnitude: (e) => (known(e.magnitude) ? `M ${+e.magnitude.toFixed(2)}` : magnitude(e)),
  Epicentre: (e) => position(e.latitude, e.longitude),
  Depth: (e) => known(e.depth_km) && `${+e.depth_km.toFixed(1)} km`,
  Time: (e) => date(e.time),
  "Strike, dip, rake": (e) =>
    e.mechanism &&
    [e.mechanism.strike, e.mechanism.dip, e.mechanism.rake]
      .map((a) => `${Math.round(a)}°`)
      .join(", "),
  Centroid: (e) => e.centroid && position(e.centroid.latitude, e.centroid.longitude),
  Faults: (e) => entries(e, "faults"),
  "Own points": (e) => entries(e, "points"),
  Regions: (e) => e.runs.map((run) => run.region).join(", "),
  Duration: (e) => known(e.duration_s) && span(e.duration_s),
  Tide: (e) => known(e.tide_m) && metres(e.tide_m),
};

/**
 * @param {string} name
 * @param {Node | string} before
 * @param {Node | string} after
 */
function change(name, before, after) {
  return h(
    "tr",
    {},
    h("th", { scope: "row" }, name),
    h("td", {}, before),
    h("td", { "aria-label": "became" }, "→"),
    h("td", {}, after),
  );
}

/**
 * @param {Shown} shown
 * @param {NonNullable<Shown["previous"]>} previous
 */
function changes({ event, points }, previous) {
  const rows = Object.entries(ASPECTS)
    .map(([name, read]) => [name, read(previous.event) || "none", read(event) || "none"])
    .filter(([, before, after]) => before !== after)
    .map(([name, before, after]) => change(name, before, after));
  const earlier = new Map(previous.points.map((point) => [point.id, point]));
  const regraded = points.flatMap((point) => {
    const before = earlier.get(point.id);
    if (!before || before.level_rank === point.level_rank) return [];
    return [change(point.name, chip(state.scheme, before), chip(state.scheme, point))];
  });
  return h(
    "section",
    {},
    h("h3", {}, `Changes since revision ${previous.event.revision}`),
    rows.length + regraded.length
      ? h("table", { class: "changes" }, h("tbody", {}, rows, regraded.slice(0, MAX_PLACES)))
      : h("p", { class: "muted" }, "Only details changed, and no place’s level."),
    regraded.length > MAX_PLACES &&
      h("p", { class: "muted" }, `${regraded.length - MAX_PLACES} more places changed level.`),
  );
}

/**
 * @param {Shown} shown
 * @param {Maybe<Run>} run
 */
export function sourceView(shown, run) {
  const source = run && run.source;
  return h(
    "div",
    { class: "source" },
    shown.previous && changes(shown, shown.previous),
    run &&
      source &&
      h(
        "section",
        {},
        h("h3", {}, "Source"),
        facts([
          ["Magnitude", known(source.magnitude) && source.magnitude.toFixed(2)],
          ["Uplift", metres(source.max_uplift_m)],
          ["Subsidence", metres(source.max_subsidence_m)],
          ["Cells", run.cells.toLocaleString("en")],
        ]),
      ),
    source &&
      h(
        "section",
        {},
        h("h3", {}, "Assumptions"),
        source.assumptions.length
          ? h(
              "ul",
              {},
              source.assumptions.map((sentence) => h("li", {}, sentence)),
            )
          : h("p", { class: "muted" }, "None: the source was used as it was given."),
      ),
  );
}
