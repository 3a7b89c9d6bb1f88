// What buoys and tide gauges have seen, beside the forecast.

import { now } from "./api.js";
import { recordPlot } from "./chart.js";
import { facts, h } from "./dom.js";
import { clock, known, metres, moment, span } from "./format.js";

/** A record whose last sample is older than this says nothing of the sea now. */
const STALE_MS = 30 * 60e3;

/**
 * @param {Station} station
 * @param {Run} run
 * @param {Place | undefined} point The run's own at the station.
 */
function calmNote({ calm, calm_for_s, series }, run, point) {
  if (!calm || !known(calm_for_s)) return null;
  const lastS = series.time_s[series.time_s.length - 1];
  const until = point && point.threat_until_s;
  return h(
    "p",
    { class: "calm" },
    h("strong", {}, `Under the threshold for ${span(calm_for_s)}`),
    `, up to ${clock(moment(run, lastS))} UTC.`,
    now() - moment(run, lastS) > STALE_MS && " Nothing has come since.",
    known(until) &&
      until > lastS &&
      ` But waves are forecast until ${clock(moment(run, until))} UTC.`,
  );
}

/**
 * @param {Shown} shown
 * @param {Run} run
 */
export function seaView({ stations, points }, run) {
  if (!stations.length) return h("p", { class: "empty" }, "No station has sent a record.");
  const due = (/** @type {Station} */ { series }) => series.time_s[0] || Number.MAX_VALUE;
  return h(
    "div",
    { class: "sea" },
    [...stations]
      .sort((a, b) => due(a) - due(b))
      .map((station) =>
        h(
          "section",
          {},
          h(
            "h3",
            {},
            `${station.id} `,
            h("small", { class: "muted" }, station.kind === "buoy" ? "buoy" : "tide gauge"),
          ),
          h("p", { class: !station.used && "muted" }, station.reason),
          calmNote(
            station,
            run,
            points.find(({ id }) => id === station.id),
          ),
          facts([
            ["Arrived", known(station.arrival_s) && `${clock(moment(run, station.arrival_s))} UTC`],
            ["First peak", known(station.first_peak_m) && metres(station.first_peak_m)],
            ["Highest", known(station.arrival_s) && metres(station.max_height_m)],
          ]),
          station.series.time_s.length > 1 && recordPlot(station, run),
        ),
      ),
    h("p", { class: "footnote" }, "Dots are the record, less the tide. The line is the forecast."),
  );
}
