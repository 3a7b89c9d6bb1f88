// The panel beside the map: the verdict first, then the tabs that support it.

import { now } from "./api.js";
import { areasView } from "./areas.js";
import { button, facts, h } from "./dom.js";
import { downloadsView } from "./downloads.js";
import { ASSESSMENTS, isActive } from "./events.js";
import { NOTHING, clock, countdown, known, metres, moment, span } from "./format.js";
import { bandOf, doubt, glyph } from "./levels.js";
import { arrivalOf, heightOf, pointsView } from "./points.js";
import { sourceView } from "./source.js";
import { state } from "./state.js";
import { zonesView } from "./zones.js";

/** @type {Record<string, {title: string, view: (shown: Shown, run: Run) => Node}>} */
const TABS = {
  points: { title: "Points", view: pointsView },
  areas: { title: "Areas", view: areasView },
  flooding: { title: "Flooding", view: zonesView },
  source: { title: "Source", view: sourceView },
  downloads: { title: "Downloads", view: downloadsView },
};

/**
 * @param {Shown} shown
 * @param {Run} current
 */
function regionChoice({ event }, current) {
  return h(
    "div",
    { class: "segments", role: "group", "aria-label": "Region" },
    event.runs.map((run) =>
      button(
        "region",
        run.region,
        { "aria-pressed": String(run.id === current.id) },
        glyph(bandOf(state.scheme, run)),
        run.region,
      ),
    ),
  );
}

/** @param {Run} run */
function runStatus(run) {
  if (run.state === "queued") return "Waiting to start";
  if (run.state === "running" && run.outlook && run.outlook.finished < run.outlook.members)
    return `First estimate: ${run.outlook.finished} of ${run.outlook.members} ruptures`;
  const reached = `${span(run.simulated_s)} of ${span(run.duration_s)} simulated`;
  if (run.state === "running") return `Running: ${reached}`;
  if (run.complete) return `Done: ${span(run.duration_s)} simulated`;
  return `${run.state === "failed" ? "FAILED" : "Stopped"}: ${reached}`;
}

/**
 * @param {string} value
 * @param {string} note
 */
function figure(value, note) {
  return h("span", {}, h("strong", {}, value), h("small", { title: note }, note));
}

/**
 * Who is threatened, when and how badly.
 * @param {Shown} shown
 * @param {Run} run
 */
function keyFigures({ points }, run) {
  const coasts = points.filter((point) => point.kind !== "buoy" && point.status !== "outside");
  const threatened = coasts.filter((point) => point.level_rank);
  const open = coasts.filter((point) => point.level_rank === null).length;
  const [first] = threatened
    .filter((point) => known(arrivalOf(point)))
    .sort((a, b) => Number(arrivalOf(a)) - Number(arrivalOf(b)));
  const [highest] = coasts
    .filter((point) => known(heightOf(point)) && point.level_rank !== null)
    .sort((a, b) => Number(heightOf(b)) - Number(heightOf(a)));
  const firstAt = first && moment(run, Number(arrivalOf(first)));
  const due = first && (firstAt > now() ? countdown(firstAt - now()) : `${clock(firstAt)} UTC`);
  return facts([
    [
      "Threatened",
      figure(
        `${threatened.length} of ${coasts.length}`,
        open ? `places, ${open} undetermined` : "places",
      ),
    ],
    ["First arrival", first ? figure(due, first.name) : figure(NOTHING, "")],
    [
      "Highest",
      highest
        ? figure(
            `${highest.coastal_height_estimated ? "≈ " : ""}${metres(heightOf(highest))}`,
            highest.name,
          )
        : figure(NOTHING, ""),
    ],
  ]);
}

/**
 * @param {Shown} shown
 * @param {Run} run
 */
function verdict(shown, run) {
  const band = bandOf(state.scheme, run);
  const caution =
    run.level_rank === null ? "This is not an all-clear." : "Some levels may be too low.";
  return h(
    "div",
    { class: `verdict ${band.severity}` },
    h(
      "div",
      { class: "line" },
      h("h2", {}, glyph(band), band.label),
      h(
        "span",
        { class: "run-state", "data-state": run.state },
        h("strong", {}, run.region),
        runStatus(run),
      ),
    ),
    isActive(run) && h("progress", { value: run.progress, "aria-label": "Progress" }),
    run.error && h("p", { class: "failed" }, run.error),
    run.doubt && h("p", { class: "caution" }, `${doubt(run)} ${caution}`),
    run.level_from_outlook &&
      run.doubt &&
      h("p", { class: "caution" }, "This level is a quick first estimate."),
    run.level_revision < run.revision &&
      h("p", { class: "caution" }, `This level is from revision ${run.level_revision}.`),
    shown.points.length > 0 && keyFigures(shown, run),
  );
}

/**
 * An event that has no forecast to stand by.
 * @param {Shown} shown
 */
function assessment({ event }) {
  const { status, reason } = event.assessment;
  const open = status === "not_covered" || status === "incomplete";
  return h(
    "div",
    { class: "verdict Unknown" },
    h("h2", {}, ASSESSMENTS[status]),
    h("p", {}, reason),
    open && h("p", { class: "caution" }, "No forecast was made. This is not an all-clear."),
  );
}

/** @param {Shown} shown */
export function detailsView(shown) {
  const { event, run } = shown;
  const standing = event.assessment.status === "forecast";
  if (!run) return [assessment(shown), h("div", { class: "tab" }, sourceView(shown, null))];
  return [
    event.runs.length > 1 && regionChoice(shown, run),
    standing ? verdict(shown, run) : assessment(shown),
    h(
      "div",
      { class: "tabs", role: "group", "aria-label": "Details" },
      Object.entries(TABS).map(([name, { title }]) =>
        button("tab", name, { "aria-pressed": String(name === state.tab) }, title),
      ),
    ),
    h("div", { class: "tab" }, TABS[state.tab].view(shown, run)),
  ];
}

export function welcomeView() {
  return h(
    "div",
    { class: "welcome" },
    h("h2", {}, "No event yet"),
    h(
      "p",
      { class: "muted" },
      state.regions.length
        ? `The daemon is ready to forecast for ${state.regions.map(({ name }) => name).join(", ")}.`
        : "The daemon has no region loaded, so it cannot forecast.",
    ),
    button("new", "", { class: "primary" }, "Start an exercise"),
  );
}
