// The sea's surface at one point, against time.

import { button, facts, h, svg } from "./dom.js";
import { clock, distance, known, metres, moment, speed } from "./format.js";
import { chip, doubt } from "./levels.js";
import { rangeText } from "./points.js";
import { state } from "./state.js";

const HEIGHT = 150;
const MARGIN = { left: 52, right: 22, top: 18, bottom: 22 };
const TIME_STEPS_S = [60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400];

/**
 * @typedef {{x: (s: number) => number, y: (m: number) => number, low: number, high: number, step:
 *   number, width: number}} Axes
 */

/**
 * @param {Maybe<number>[]} heights
 * @param {Run} run
 * @param {number} width
 * @returns {Axes}
 */
function axesFor(heights, run, width) {
  const values = heights.filter(known);
  const [least, most] = [Math.min(-0.01, ...values), Math.max(0.01, ...values)];
  const rough = (most - least) / 4;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) || 10);
  const [low, high] = [least - 0.05 * (most - least), most + 0.05 * (most - least)];
  return {
    low,
    high,
    step,
    width,
    x: (s) => MARGIN.left + (s / run.duration_s) * (width - MARGIN.left - MARGIN.right),
    y: (m) => MARGIN.top + ((high - m) / (high - low)) * (HEIGHT - MARGIN.top - MARGIN.bottom),
  };
}

/** @param {Axes} axes */
function heightGrid({ y, low, high, step, width }) {
  const marks = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) {
    const at = y(i * step);
    marks.push(
      svg("path", {
        class: i ? "grid" : "zero",
        d: `M${MARGIN.left} ${at}H${width - MARGIN.right}`,
      }),
      svg(
        "text",
        { x: MARGIN.left - 8, y: at + 4, "text-anchor": "end" },
        `${+(i * step).toFixed(3)} m`,
      ),
    );
  }
  return marks;
}

/**
 * Marks fall on round times of day.
 * @param {Axes} axes
 * @param {Run} run
 */
function timeGrid({ x, width }, run) {
  const step = TIME_STEPS_S.find((s) => run.duration_s / s < width / 80) || 86400;
  const originS = moment(run, 0) / 1000;
  const marks = [];
  for (let at = Math.ceil(originS / step) * step; at <= originS + run.duration_s; at += step) {
    marks.push(
      svg("text", { x: x(at - originS), y: HEIGHT - 5, "text-anchor": "middle" }, clock(1000 * at)),
    );
  }
  return marks;
}

/**
 * The line breaks wherever the point is dry.
 * @param {Omit<Series, "point">} series
 * @param {Axes} axes
 */
function trace({ time_s, surface_m }, { x, y }) {
  const steps = surface_m.map((value, i) =>
    known(value)
      ? `${known(surface_m[i - 1]) ? "L" : "M"}${x(time_s[i]).toFixed(1)} ${y(value).toFixed(1)}`
      : "",
  );
  return svg("path", { class: "trace", d: steps.join("") });
}

/**
 * @param {Station} station
 * @param {Axes} axes
 */
function dots({ series: { time_s, residual_m } }, { x, y }) {
  const marks = residual_m.map(
    (value, i) => `M${x(time_s[i]).toFixed(1)} ${y(value).toFixed(1)}h0`,
  );
  return svg("path", { class: "record", d: marks.join("") });
}

/**
 * A station's record, over the forecast there.
 * @param {Station} station
 * @param {Run} run
 */
export function recordPlot(station, run) {
  const { time_s, residual_m, forecast_m } = station.series;
  const forecast = station.modelled || { time_s, surface_m: forecast_m };
  const shown = Object.assign({}, run, { duration_s: Math.max(run.duration_s, ...time_s) });
  const width = Math.min(450, window.innerWidth - 40);
  const axes = axesFor([...residual_m, ...forecast.surface_m], shown, width);
  const label = `Record and forecast at ${station.id}`;
  return svg(
    "svg",
    { class: "plot", width, height: HEIGHT, role: "img", "aria-label": label },
    heightGrid(axes),
    timeGrid(axes, shown),
    trace(forecast, axes),
    dots(station, axes),
  );
}

/**
 * @param {Place} point
 * @param {Run} run
 * @param {Axes} axes
 */
function annotations(point, run, { x, y, width }) {
  const bottom = HEIGHT - MARGIN.bottom;
  const reached = x(run.simulated_s);
  const { arrival_s, max_height_m, max_height_s } = point;
  return [
    !run.complete &&
      svg("rect", {
        class: "ahead",
        x: reached,
        y: MARGIN.top,
        width: x(run.duration_s) - reached,
        height: bottom - MARGIN.top,
      }),
    known(arrival_s) &&
      svg("path", { class: "onset", d: `M${x(arrival_s)} ${MARGIN.top - 4}V${bottom}` }),
    known(arrival_s) &&
      svg(
        "text",
        {
          x: x(arrival_s),
          y: 10,
          "text-anchor": x(arrival_s) > width - 80 ? "end" : "middle",
        },
        `arrives ${clock(moment(run, arrival_s))} UTC`,
      ),
    known(max_height_m) &&
      known(max_height_s) &&
      svg("circle", { class: "peak", cx: x(max_height_s), cy: y(max_height_m), r: 3.5 }),
  ];
}

/**
 * @param {Place} point
 * @param {Series} series
 * @param {Run} run
 * @param {number} width
 * @param {Station} [station]
 */
function plot(point, series, run, width, station) {
  if (!series.surface_m.some(known)) {
    const dry =
      point.status === "dry" && `Dry ${run.complete ? "throughout the forecast" : "so far"}. `;
    return h("p", { class: "empty" }, dry, doubt(point));
  }
  const axes = axesFor(
    series.surface_m.concat(station ? station.series.residual_m : []),
    run,
    width,
  );
  const label = `Surface at ${point.name}, highest ${metres(point.max_height_m)}`;
  return svg(
    "svg",
    { class: "plot", width, height: HEIGHT, role: "img", "aria-label": label },
    heightGrid(axes),
    timeGrid(axes, run),
    trace(series, axes),
    station && dots(station, axes),
    annotations(point, run, axes),
  );
}

/**
 * Of the gravest level that is not remote.
 * @param {Place} point
 */
function chanceText({ chance }) {
  const band = chance && state.scheme.levels.filter(({ name }) => chance[name] >= 0.05).pop();
  return (
    chance && band && `${Math.min(95, 5 * Math.round(20 * chance[band.name]))} % of ${band.label}`
  );
}

/**
 * @param {Place} point
 * @param {Run} run
 */
function threatSpan({ threat_from_s: from, threat_until_s: until, threat_may_last }, run) {
  if (!known(from) || !known(until)) return null;
  const end = `${clock(moment(run, until))} UTC${threat_may_last ? " or later" : ""}`;
  return `${clock(moment(run, from))} to ${end}`;
}

/**
 * @param {Shown} shown
 * @param {number} width In pixels.
 */
export function chartView({ points, series, run, stations }, width) {
  const point = series && points.find(({ id }) => id === series.point && id === state.pointId);
  if (!point || !series || !run) return null;
  const sampled =
    known(point.depth_m) &&
    point.depth_m > 0 &&
    `in ${metres(point.depth_m)} of water${point.moved_m ? `, ${distance(point.moved_m)} away` : ""}`;
  return h(
    "section",
    { "aria-label": "Series" },
    h(
      "div",
      { class: "line" },
      h("h2", {}, point.name),
      chip(state.scheme, point, run.revision),
      button("point", "", { class: "close", "aria-label": "Close the chart" }, "×"),
    ),
    facts([
      ["First peak", known(point.first_peak_m) && metres(point.first_peak_m)],
      ["at", known(point.first_peak_s) && `${clock(moment(run, point.first_peak_s))} UTC`],
      ["Highest", known(point.max_height_m) && metres(point.max_height_m)],
      ["At the shore", point.coastal_height_estimated && `≈ ${metres(point.coastal_height_m)}`],
      ["Could be", rangeText(point)],
      ["Chance", chanceText(point)],
      ["First", point.first_motion && `the sea ${point.first_motion}s`],
      ["Threat", threatSpan(point, run)],
      ["Current", known(point.max_speed_m_s) && speed(point.max_speed_m_s)],
      ["Tide then", point.tide && known(point.tide.at_crest_m) && metres(point.tide.at_crest_m)],
      [
        "With the tide",
        point.tide && known(point.tide.highest_total_m) && metres(point.tide.highest_total_m),
      ],
      ["Modelled", sampled],
    ]),
    plot(
      point,
      series,
      run,
      width,
      stations.find(({ id }) => id === point.id),
    ),
  );
}
