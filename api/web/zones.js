// Flooding, zone by zone.

import { button, facts, h } from "./dom.js";
import { clock, distance, known, metres, moment } from "./format.js";
import { chip, doubt } from "./levels.js";
import { state } from "./state.js";

/**
 * @param {Zone} zone
 * @param {Run} run
 */
function findings(zone, run) {
  if (!zone.resolved) {
    return h(
      "p",
      { class: "muted" },
      `At ${distance(zone.resolution_m)} the mesh is too coarse to ` +
        "show flooding. Land that looks dry here may still flood; judge by the level.",
    );
  }
  if (!zone.flooded_km2) {
    return h(
      "p",
      {},
      zone.doubt ? `No flooding so far. ${doubt(zone)}` : "No flooding is forecast.",
    );
  }
  return h(
    "div",
    {},
    facts([
      ["Flooded", `${zone.flooded_km2.toFixed(zone.flooded_km2 < 1 ? 3 : 1)} km²`],
      ["Deepest", metres(zone.max_depth_m)],
      ["Run-up", metres(zone.max_runup_m)],
      ["From", known(zone.arrival_s) && `${clock(moment(run, zone.arrival_s))} UTC`],
    ]),
    zone.doubt && h("p", { class: "muted" }, `${doubt(zone)} Flooding may go further.`),
  );
}

/**
 * @param {Shown} shown
 * @param {Run} run
 */
export function zonesView({ zones }, run) {
  if (!zones.length) return h("p", { class: "empty" }, "There are no results yet.");
  return h(
    "div",
    {},
    zones.map((zone) =>
      h(
        "section",
        { class: "zone" },
        h(
          "div",
          { class: "line" },
          h("h3", {}, zone.whole_region ? `All of ${zone.name}` : zone.name),
          chip(state.scheme, zone, run.revision),
          button(
            "zoom",
            zone.whole_region ? "" : zone.name,
            { "aria-label": `Zoom to ${zone.name}` },
            "Zoom",
          ),
        ),
        findings(zone, run),
      ),
    ),
  );
}
