// The table of areas: the stretches of coast that a centre warns.

import { button, h } from "./dom.js";
import { passes, placeFilters } from "./filters.js";
import { NOTHING, known, metres } from "./format.js";
import { asItStands, chip, urgency } from "./levels.js";
import { rangeText, timeCell } from "./points.js";
import { state } from "./state.js";

/**
 * @param {Area} area
 * @param {Run} run
 */
function row(area, run) {
  const height_m = area.level_from_outlook && area.range_m ? area.range_m.median : area.height_m;
  const height = `${area.height_estimated ? "≈ " : ""}${metres(height_m)}`;
  return h(
    "tr",
    {},
    h(
      "th",
      { scope: "row", class: "name" },
      area.ours
        ? button("set-level", area.id, { title: "Set its level by hand" }, area.name)
        : `${area.name} `,
      area.ours === false && h("small", {}, "not ours"),
    ),
    h("td", { class: "level" }, chip(state.scheme, area, run.revision)),
    h(
      "td",
      { class: "height" },
      area.level_rank === null ? NOTHING : height,
      h("span", { class: "range" }, rangeText(area)),
    ),
    timeCell(area.arrival_s, false, run),
  );
}

/** @param {Area} area */
function arrivalKey({ arrival_s }) {
  return known(arrival_s) ? arrival_s : Number.MAX_VALUE;
}

/**
 * @param {Shown} shown
 * @param {Run} run
 */
export function areasView(shown, run) {
  const areas = shown.areas.map((area) => asItStands(shown, "area", area));
  if (!areas.length) {
    const why = run.source ? "This region has no areas." : "The forecast has not started.";
    return h("p", { class: "empty" }, why);
  }
  const sorted = areas
    .filter(passes)
    .sort(
      (a, b) =>
        Number(a.ours === false) - Number(b.ours === false) ||
        urgency(b) - urgency(a) ||
        arrivalKey(a) - arrivalKey(b),
    );
  const titles = { name: "Area", level: "Level", height: "Height", arrival: "Arrival UTC" };
  return h(
    "div",
    {},
    placeFilters(areas.length - sorted.length),
    h(
      "table",
      { class: "points areas" },
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          Object.entries(titles).map(([name, title]) =>
            h("th", { scope: "col", class: name }, title),
          ),
        ),
      ),
      h(
        "tbody",
        {},
        sorted.map((area) => row(area, run)),
      ),
    ),
    h(
      "p",
      { class: "footnote" },
      "An area’s height is one that little of its shore exceeds. Its arrival is the first on it. Press its name to set its level by hand.",
    ),
  );
}
