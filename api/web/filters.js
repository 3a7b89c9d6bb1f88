// Narrowing the lists. What is undetermined always passes a filter on levels: it may be a threat.

import { h, select } from "./dom.js";
import { state } from "./state.js";

function levelOptions() {
  const threats = state.scheme.levels.filter(({ rank }) => rank);
  return [["", "Any level"], ...threats.map(({ rank, label }) => [String(rank), `From ${label}`])];
}

/**
 * @param {Maybe<number>} rank
 * @param {string} least
 */
export function reaches(rank, least) {
  return rank === null || rank >= Number(least);
}

export function eventFilters() {
  const modes = [
    ["", "Any mode"],
    ["actual", "Actual"],
    ["exercise", "Exercises"],
    ["test", "Tests"],
  ];
  return h(
    "div",
    { class: "filters" },
    select("eventMode", "Mode of events", state.filters.eventMode, modes),
    select("eventLevel", "Least level of events", state.filters.eventLevel, levelOptions()),
  );
}

/** @param {string} text */
function plain(text) {
  return text
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();
}

/** @param {Graded & {name: string}} place */
export function passes({ name, level_rank }) {
  const { placeName, placeLevel } = state.filters;
  return reaches(level_rank, placeLevel) && plain(name).includes(plain(placeName));
}

/** @param {number} hidden How many places the filters leave out. */
export function placeFilters(hidden) {
  const label = "Find a place";
  const search = { type: "search", "data-input": "placeName", value: state.filters.placeName };
  return h(
    "div",
    { class: "filters" },
    h("input", Object.assign(search, { placeholder: label, "aria-label": label })),
    select("placeLevel", "Least level of places", state.filters.placeLevel, levelOptions()),
    hidden > 0 && h("strong", { role: "status" }, `${hidden} hidden`),
  );
}
