// The forecast at whatever place the operator points to.

import { json, runPath } from "./api.js";
import { facts, h } from "./dom.js";
import { clock, known, longitudeNear, metres, moment, position, span, speed } from "./format.js";

/**
 * @param {Sample} sample
 * @param {Run} run
 */
function describe(sample, run) {
  if (sample.status === "outside") return [h("p", {}, `Outside ${run.region}: not forecast here.`)];
  const land = sample.ground === "land";
  const { arrival_s, elevation_m } = sample;
  const arrival = known(arrival_s)
    ? `${clock(moment(run, arrival_s))} UTC, +${span(arrival_s)}`
    : `none within ${span(run.simulated_s)}`;
  return [
    facts([
      [land ? "Flooding" : "Arrival", (sample.resolved || !land || known(arrival_s)) && arrival],
      ["Flow depth", known(sample.flow_depth_m) && metres(sample.flow_depth_m)],
      ["Height", known(sample.max_height_m) && metres(sample.max_height_m)],
      ["Current", known(sample.max_speed_m_s) && speed(sample.max_speed_m_s)],
      [
        land ? "Ground" : "Sea depth",
        known(elevation_m) && metres(land ? elevation_m : -elevation_m),
      ],
    ]),
    land &&
      !sample.resolved &&
      h("p", { class: "muted" }, "The mesh is too coarse here to show flooding."),
  ];
}

/**
 * @param {Run} run
 * @param {number} latitude
 * @param {number} longitude
 */
async function findings(run, latitude, longitude) {
  if (!run.complete) return [h("p", {}, "Values between the points come when a forecast is done.")];
  const query = `latitude=${latitude.toFixed(6)}&longitude=${longitudeNear(longitude, 0).toFixed(6)}`;
  try {
    return describe(await json(runPath(run, `at?${query}`)), run);
  } catch (error) {
    return [h("p", { class: "failed" }, `No answer: ${/** @type {Error} */ (error).message}`)];
  }
}

/**
 * @param {Run} run
 * @param {number} latitude
 * @param {number} longitude
 */
export async function probeView(run, latitude, longitude) {
  return h(
    "div",
    { class: "probe", role: "status" },
    h("h3", {}, position(latitude, longitude, 4)),
    await findings(run, latitude, longitude),
  );
}
