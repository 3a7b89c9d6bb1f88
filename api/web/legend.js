// The map's key, and its choice of layer.

import { button, h, svg } from "./dom.js";
import { span } from "./format.js";
import { glyph } from "./levels.js";
import { state } from "./state.js";

const SWATCH = 30;

/** @param {string} name */
function ramp(name) {
  const legend = state.legends.find((candidate) => candidate.name === name);
  if (!legend) return null;
  const timed = legend.unit === "s";
  const label = (/** @type {number} */ from) =>
    timed && from ? span(from).replace(/ (m)?(in)?/, "$1") : from;
  return h(
    "div",
    {},
    h("h3", {}, timed ? `${legend.title} after the origin` : `${legend.title}, ${legend.unit}`),
    svg(
      "svg",
      {
        width: SWATCH * legend.stops.length + 12,
        height: 24,
        role: "img",
        "aria-label": legend.title,
      },
      legend.stops.flatMap(({ from, colour }, i) => [
        svg("rect", { x: 12 + SWATCH * i, width: SWATCH, height: 8, fill: colour }),
        svg("text", { x: 12 + SWATCH * i, y: 21, "text-anchor": "middle" }, label(from)),
      ]),
    ),
  );
}

/**
 * @param {Run} run
 * @param {boolean} flooding Whether the map is close enough to show it.
 */
export function legendView(run, flooding) {
  const [undetermined, ...bands] = state.scheme.levels;
  return h(
    "div",
    { class: "key" },
    run.complete && ramp(state.layer),
    run.complete && flooding && ramp("flow_depth"),
    h(
      "ul",
      {},
      [...bands.reverse(), undetermined].map((band) => h("li", {}, glyph(band), band.label)),
      h("li", {}, h("span", { class: "hatch" }), "Not reached or not covered"),
    ),
  );
}

/** @param {Maybe<Run>} run */
export function toolsView(run) {
  if (state.editing) return h("p", { class: "hint" }, "Click the map to place the epicentre");
  if (!run) return null;
  if (!run.complete) {
    const active = run.state === "queued" || run.state === "running";
    return h(
      "p",
      { class: "hint" },
      active ? "Heights appear when the forecast is done" : "No map: the forecast did not finish",
    );
  }
  const choice = (/** @type {string} */ name, /** @type {string} */ title) =>
    button("layer", name, { "aria-pressed": String(state.layer === name) }, title);
  return [
    h(
      "div",
      { class: "segments", role: "group", "aria-label": "Layer" },
      choice("height", "Height"),
      choice("arrival", "Arrival"),
    ),
    button("zoom", "", {}, "Whole region"),
  ];
}
