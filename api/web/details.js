// The panel beside the map: the verdict first, then the tabs that support it.

import { now } from "./api.js";
import { areasView } from "./areas.js";
import { decisionsView, logView } from "./decide.js";
import { button, facts, h } from "./dom.js";
import { downloadsView } from "./downloads.js";
import { ASSESSMENTS, isActive } from "./events.js";
import { NOTHING, clock, countdown, known, metres, span } from "./format.js";
import { bandOf, doubt, glyph } from "./levels.js";
import { pointsView } from "./points.js";
import { seaView } from "./sea.js";
import { sourceView } from "./source.js";
import { state } from "./state.js";
import { zonesView } from "./zones.js";

/** @type {Record<string, {title: string, view: (shown: Shown, run: Run) => Node}>} */
const TABS = {
  points: { title: "Points", view: pointsView },
  areas: { title: "Areas", view: areasView },
  sea: { title: "Sea", view: seaView },
  flooding: { title: "Flooding", view: zonesView },
  source: { title: "Source", view: sourceView },
  log: { title: "Log", view: logView },
  downloads: { title: "Files", view: downloadsView },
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
 * Who is threatened, when and how badly, on the centre's own coasts.
 * @param {Standing} standing
 */
function keyFigures({ places }) {
  const coasts = places.filter(({ ours, kind }) => ours && kind !== "zone");
  const threatened = coasts.filter((place) => place.level_rank);
  const open = coasts.filter((place) => place.level_rank === null).length;
  const arrival = (/** @type {StandingPlace} */ place) => Date.parse(String(place.arrival_time));
  const [first] = threatened
    .filter((place) => place.arrival_time)
    .sort((a, b) => arrival(a) - arrival(b));
  const [highest] = coasts
    .filter((place) => known(place.height_m) && place.level_rank !== null)
    .sort((a, b) => Number(b.height_m) - Number(a.height_m));
  const due =
    first &&
    (arrival(first) > now() ? countdown(arrival(first) - now()) : `${clock(arrival(first))} UTC`);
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
      highest ? figure(`≈ ${metres(highest.height_m)}`, highest.name) : figure(NOTHING, ""),
    ],
  ]);
}

/**
 * The event's one level, with the state of the run on show.
 * @param {Shown} shown
 * @param {Run} run
 */
function verdict({ standing }, run) {
  const band = bandOf(state.scheme, standing);
  const caution =
    standing.level_rank === null ? "This is not an all-clear." : "Some levels may be too low.";
  const abroad = standing.places.filter(({ ours, level_rank }) => !ours && level_rank).length;
  const cautions = [
    run.doubt ? `${doubt(run)} ${caution}` : standing.level_rank === null && caution,
    run.level_from_outlook && run.doubt && "This level is a quick first estimate.",
    run.level_revision < run.revision && `This level is from revision ${run.level_revision}.`,
    standing.status === "held" &&
      `${standing.reason} What was decided stands until you withdraw or end it.`,
    run.source &&
      run.source.corrected_by.length > 0 &&
      `Buoys have corrected the source, to magnitude ${Number(run.source.magnitude).toFixed(1)}.`,
    abroad > 0 && `This is for our own coasts. ${abroad} other places are threatened.`,
  ];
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
    cautions.map((text) => text && h("p", { class: "caution" }, text)),
    standing.places.length > 0 && keyFigures(standing),
  );
}

/**
 * An event that has no forecast to stand by.
 * @param {Shown} shown
 */
function assessment({ event, standing }) {
  if (standing.status === "ended" || standing.status === "held") {
    const title =
      standing.status === "ended" ? "The threat has ended" : `${standing.level_label}, as decided`;
    return h(
      "div",
      { class: `verdict ${bandOf(state.scheme, standing).severity}` },
      h("h2", {}, title),
      h("p", {}, standing.reason),
    );
  }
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
  const standing = ["forecast", "held"].includes(shown.standing.status);
  if (!run)
    return [
      assessment(shown),
      decisionsView(shown.standing),
      h("div", { class: "tab" }, sourceView(shown, null)),
    ];
  return [
    event.runs.length > 1 && regionChoice(shown, run),
    standing ? verdict(shown, run) : assessment(shown),
    decisionsView(shown.standing),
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
