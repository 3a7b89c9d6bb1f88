// The list of events, and the heading of the one on show.

import { button, h } from "./dom.js";
import { eventFilters, reaches } from "./filters.js";
import { date, known, magnitude, position, whereabouts } from "./format.js";
import { bandOf, chip, glyph, mostUrgent } from "./levels.js";
import { state } from "./state.js";

/** @type {Record<string, string>} */
export const ASSESSMENTS = {
  forecast: "Forecast",
  below_threshold: "Below threshold",
  not_covered: "Not covered",
  incomplete: "Incomplete",
  withdrawn: "Withdrawn",
};

/** @param {Run} run */
export function isActive(run) {
  return run.state === "queued" || run.state === "running";
}

/** @param {Quake} event */
function gradeOf(event) {
  const top = event.assessment.status === "forecast" ? mostUrgent(event.runs) : null;
  return state.board.find((one) => one.event === event.id) || top;
}

/** @param {Quake} event */
function outcome(event) {
  const grade = gradeOf(event);
  if (grade && "status" in grade) {
    const band = bandOf(state.scheme, grade);
    return h(
      "span",
      { class: `chip ${band.severity}` },
      glyph(band),
      band.label,
      grade.running && " +",
    );
  }
  if (grade)
    return grade.level_rank
      ? h("span", { class: "chip Unknown" }, "Not in force")
      : chip(state.scheme, grade);
  return h("span", { class: "chip Unknown" }, ASSESSMENTS[event.assessment.status]);
}

/** @param {Quake} event */
function eventItem(event) {
  const progress = event.runs.reduce((sum, run) => sum + run.progress, 0) / event.runs.length;
  const attributes = {
    class: `event ${event.mode}`,
    "aria-current": String(event.id === state.eventId),
  };
  return h(
    "li",
    {},
    button(
      "event",
      event.id,
      attributes,
      h(
        "span",
        { class: "line" },
        h("strong", { class: "magnitude" }, magnitude(event)),
        event.mode !== "actual" && h("span", { class: "tag" }, event.mode),
      ),
      h("span", { class: "where" }, whereabouts(event)),
      h("span", { class: "muted" }, date(event.time)),
      h(
        "span",
        { class: "line" },
        outcome(event),
        event.runs.some((run) => run.state === "failed") &&
          h("strong", { class: "failed" }, "Failed"),
        h("span", { class: "muted" }, `rev. ${event.revision}`),
      ),
      event.runs.some(isActive) && h("progress", { value: progress, "aria-label": "Progress" }),
    ),
  );
}

/** @param {Quake} event */
function isWanted(event) {
  const grade = gradeOf(event);
  const closed = ["withdrawn", "below_threshold"].includes(event.assessment.status);
  return reaches(grade ? grade.level_rank : closed ? 0 : null, state.filters.eventLevel);
}

export function eventsView() {
  return [
    h("h2", {}, "Events"),
    eventFilters(),
    h("ul", {}, state.events.filter(isWanted).map(eventItem)),
    state.heardAt !== null && !state.events.length && h("p", { class: "muted" }, "None so far."),
    state.olderEvents && button("older", "", {}, "Older events"),
  ];
}

/** @param {Quake} event */
export function headingView(event) {
  const details = [
    date(event.time),
    event.place && position(event.latitude, event.longitude),
    known(event.depth_km) && `${Math.round(event.depth_km)} km deep`,
    `${event.id}, revision ${event.revision}`,
  ];
  return [
    event.mode !== "actual" &&
      h("p", { class: "ribbon" }, h("span", {}, `${event.mode}: not a real threat`)),
    h(
      "div",
      { class: "title" },
      h(
        "div",
        {},
        h("h1", {}, h("strong", {}, magnitude(event)), " ", whereabouts(event)),
        h("p", { class: "muted" }, details.filter(Boolean).join("  ·  ")),
      ),
      button("revise", "", {}, "Revise"),
    ),
  ];
}
