// Levels on screen. Each is told three ways, by colour, shape and words, so that none is needed.

import { h, svg } from "./dom.js";

/** Outlines in a box of 16 by 16. */
const SHAPES = {
  Unknown: "M8 2.5a5.5 5.5 0 1 0 .01 0z",
  Minor: "M8 4a4 4 0 1 0 .01 0z",
  Moderate: "M3 3h10v10H3z",
  Severe: "M8 1l7 7-7 7-7-7z",
  Extreme: "M8 1l7.5 13.5H.5z",
};

/** @type {Record<string, string>} */
const DOUBTS = {
  unfinished: "The forecast is still running.",
  stopped: "The forecast did not reach its end.",
  too_early: "The forecast ends before the waves have crested everywhere.",
  outside: "The place is outside this region.",
  cut_off: "No water in this region joins the place to the source.",
  source_off_mesh: "Much of the source lies outside this region.",
  source_unresolved: "The source is smaller than the cells over it.",
  water_unresolved: "The mesh lacks the water here or over the source, or cannot resolve it.",
  land_unresolved: "The mesh is too coarse here to tell whether land floods.",
};

/** @type {Record<string, string>} */
const ORIGINS = { by_hand: "by hand", issued: "as issued", ended: "ended" };

/**
 * @param {Scheme} scheme
 * @param {{level_rank: Maybe<number>}} graded
 */
export function bandOf(scheme, graded) {
  return scheme.levels.find(({ rank }) => rank === graded.level_rank) || scheme.levels[0];
}

/**
 * For sorting: what is undetermined stands above what is known to be safe.
 * @param {{level_rank: Maybe<number>}} item
 */
export function urgency(item) {
  return item.level_rank === null ? 0.5 : item.level_rank;
}

/**
 * @param {Run[]} runs
 * @returns {Maybe<Run>}
 */
export function mostUrgent(runs) {
  return runs.reduce((top, run) => (urgency(run) > urgency(top) ? run : top), runs[0] || null);
}

/** @param {Band} band */
export function glyph(band) {
  const attributes = {
    class: `glyph ${band.severity}`,
    viewBox: "0 0 16 16",
    "aria-hidden": "true",
  };
  return svg("svg", attributes, svg("path", { d: SHAPES[band.severity] }));
}

/**
 * Why a level is not final, or nothing.
 * @param {Graded} graded
 */
export function doubt(graded) {
  return graded.doubt ? DOUBTS[graded.doubt] || graded.doubt : "";
}

/**
 * A level that may yet rise carries a plus, and one that an earlier revision gave says so.
 * @param {Scheme} scheme
 * @param {Graded} graded
 * @param {number} [revision] Of the run that it is shown with.
 */
export function chip(scheme, graded, revision = 0) {
  const band = bandOf(scheme, graded);
  const open =
    !graded.level_final &&
    graded.level_rank !== null &&
    band !== scheme.levels[scheme.levels.length - 1];
  return h(
    "span",
    { class: `chip ${band.severity}`, title: doubt(graded) || null },
    glyph(band),
    band.label,
    open && " +",
    graded.level_from && graded.level_from !== "forecast"
      ? h("small", {}, ` (${ORIGINS[graded.level_from]})`)
      : graded.level_revision < revision && h("small", {}, " (earlier)"),
  );
}

/** @type {WeakMap<Standing, Map<string, StandingPlace>>} */
const indexes = new WeakMap();

/**
 * A run's point or area, under the level that stands there for the whole event.
 * @template {Graded & {id: string}} T
 * @param {Shown} shown
 * @param {string} kind
 * @param {T} place
 * @returns {T}
 */
export function asItStands({ standing }, kind, place) {
  const index = indexes.get(standing) || new Map(standing.places.map((p) => [p.kind + p.id, p]));
  indexes.set(standing, index);
  const stands = index.get(kind + place.id);
  if (!stands) return place;
  const { level_rank, level_from, doubt, ours } = stands;
  return Object.assign({}, place, { level_rank, level_from, doubt, level_final: !doubt, ours });
}
