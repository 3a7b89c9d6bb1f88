// What the page knows, what the operator has chosen, and how the first follows from the second.

import { Problem, eventPath, json, now, runPath } from "./api.js";
import { mostUrgent } from "./levels.js";

const PAGE_SIZE = 50;

export const state = {
  /** @type {Scheme} */ scheme: { scheme: "", centre: "", levels: [] },
  /** @type {Legend[]} */ legends: [],
  /** @type {Region[]} */ regions: [],
  /** @type {Maybe<Feed[]>} */ feeds: [],
  /** @type {Quake[]} */ events: [],
  olderEvents: false,
  refiltered: false,
  /** @type {Standing[]} The events in force, gravest first. */ board: [],
  /** @type {Maybe<Shown>} */ shown: null,
  /** @type {Maybe<Quake>} An event that has come in while another was on show. */ fresh: null,

  /** @type {Maybe<number>} */ heardAt: null,
  /** @type {Maybe<Error>} Why the last refresh failed. */ trouble: null,
  /** A failure of something that the operator did. */ mishap: "",

  eventId: "",
  regionName: "",
  pointId: "",
  tab: "points",
  layer: "height",
  sort: { column: "level", reversed: false },
  /** @type {Record<string, string>} */
  filters: { eventMode: "", eventLevel: "", placeName: "", placeLevel: "" },
  /** @type {Maybe<number>} Where the wave's player is, if it is out. */ playedS: null,
  pages: 1,
  editing: false,
};

async function loadEvents() {
  /** @type {Quake[]} */
  const events = [];
  /** @type {Maybe<string>} */
  let path = `v1/events?limit=${PAGE_SIZE}${state.filters.eventMode && `&mode=${state.filters.eventMode}`}`;
  for (let page = 0; page < state.pages && path; page++) {
    /** @type {{events: Quake[], next: Maybe<string>}} */
    const list = await json(path);
    events.push(...list.events);
    path = list.next && list.next.replace(/^\//, "");
  }
  const seen = new Set(state.events.map((event) => event.id));
  const oldest = state.olderEvents ? Date.parse(state.events[state.events.length - 1].time) : NaN;
  const fresh = events.find((event) => !seen.has(event.id) && !(Date.parse(event.time) <= oldest));
  if (fresh && !state.refiltered && state.shown && fresh.id !== state.eventId) state.fresh = fresh;
  state.refiltered = false;
  state.events = events;
  state.olderEvents = Boolean(path);
}

/**
 * @param {Quake} event
 * @param {Maybe<Run>} run
 * @returns {Promise<Shown["previous"]>}
 */
async function loadPrevious(event, run) {
  if (event.revision === 1) return null;
  /** @type {Quake} */
  const before = await json(`${eventPath(event.id)}/revisions/${event.revision - 1}`);
  const like = before.runs.find((other) => run && other.region === run.region);
  return { event: before, points: like ? (await json(runPath(like, "points"))).points : [] };
}

/**
 * Each with the run's series there, if it is one of its points and the tab is open.
 * @param {string} eventId
 * @param {Maybe<Run>} run
 * @param {Place[]} points
 */
async function loadStations(eventId, run, points) {
  /** @type {{stations: Station[]}} */
  const { stations } = await json(`${eventPath(eventId)}/observations`);
  const modelled = stations.filter(
    ({ id }) => state.tab === "sea" && points.some((p) => p.id === id),
  );
  for (const station of modelled) {
    station.modelled =
      run && (await json(runPath(run, `points/${encodeURIComponent(station.id)}/series`)));
  }
  return stations;
}

/** @returns {Promise<Shown>} */
async function loadShown() {
  const { eventId, regionName, pointId } = state;
  /** @type {Quake} */
  const event = state.events.find(({ id }) => id === eventId) || (await json(eventPath(eventId)));
  const run = event.runs.find(({ region }) => region === regionName) || mostUrgent(event.runs);
  const [standing, log, points, areas, zones, previous] = await Promise.all([
    json(`${eventPath(eventId)}/standing`),
    state.tab === "log" ? json(`${eventPath(eventId)}/log`).then((reply) => reply.entries) : [],
    run ? json(runPath(run, "points")).then((reply) => reply.points) : [],
    run ? json(runPath(run, "areas")).then((reply) => reply.areas) : [],
    run ? json(runPath(run, "inundation")).then((reply) => reply.zones) : [],
    loadPrevious(event, run).catch(() => null), // a forecast must show even if its past cannot
  ]);
  const charted = run && points.some((/** @type {Place} */ point) => point.id === pointId);
  const seriesPath = `points/${encodeURIComponent(pointId)}/series`;
  const series = charted ? await json(runPath(run, seriesPath)) : null;
  const stations = charted || state.tab === "sea" ? await loadStations(eventId, run, points) : [];
  return { event, standing, log, run, points, areas, zones, series, stations, previous };
}

async function loadAll() {
  state.scheme = await json("v1/levels");
  state.board = (await json("v1/standing")).events;
  [state.legends, state.regions, state.feeds] = await Promise.all([
    json("v1/layers").then((reply) => reply.layers),
    json("v1/regions").then((reply) => reply.regions),
    json("v1/feeds").then(
      (reply) => reply.feeds,
      () => null,
    ),
    loadEvents(),
  ]);
  if (!state.eventId && state.board.length) state.eventId = state.board[0].event;
  if (!state.eventId && state.events.length) state.eventId = state.events[0].id;
  try {
    state.shown = state.eventId ? await loadShown() : null;
  } catch (error) {
    if (!(error instanceof Problem && error.status === 404)) throw error;
    Object.assign(state, { shown: null, eventId: "", pointId: "", mishap: error.message });
  }
}

/** Brings the state up to date, or records why it cannot be. */
export async function load() {
  try {
    await loadAll();
    state.heardAt = now();
    state.trouble = null;
  } catch (error) {
    state.trouble = /** @type {Error} */ (error);
  }
}
