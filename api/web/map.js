// The map. Each part of it is redrawn only when what it shows has changed.

import { runPath } from "./api.js";
import { cornersOf, middleOf, widthOf } from "./bounds.js";
import { byId, show } from "./dom.js";
import { longitudeNear } from "./format.js";
import * as L from "./leaflet.esm.min.js";
import { asItStands } from "./levels.js";
import { legendView, toolsView } from "./legend.js";
import {
  drawAreas,
  drawContours,
  drawEpicentre,
  drawPoints,
  drawRegions,
  drawRupture,
} from "./overlays.js";
import { frontLayer, playerView } from "./player.js";
import { probeView } from "./probe.js";
import { state } from "./state.js";
import { tileLayer } from "./tiles.js";
import { drawLand, drawTowns } from "./world.js";

/** From here in, a pixel is under about 150 m, and flooding is large enough to see. */
const FLOOD_ZOOM = 10;

/** From here in, the points of a zone have room for their names. */
const NAME_ZOOM = 13;

const map = L.map(byId("map"), {
  attributionControl: false,
  minZoom: 1,
  maxZoom: 18,
  zoomSnap: 0.25,
  fadeAnimation: false,
});

map.createPane("land").classList.add("land-pane");
const landRenderer = L.canvas({ pane: "land" });

/** @type {Map<string, {key: string, group: L.LayerGroup}>} */
const parts = new Map();

/** Longitudes are drawn within 180 degrees of this one. */
let meridian = 0;

/** @type {(id: string) => void} */
let choosePoint = () => {};

/**
 * Draws a part afresh if its key has changed, and again at the next render if that fails.
 * @param {string} name
 * @param {unknown[]} inputs
 * @param {(group: L.LayerGroup) => unknown} draw
 */
async function keep(name, inputs, draw) {
  const key = JSON.stringify([meridian, inputs]);
  const old = parts.get(name);
  if (old && old.key === key) return;
  if (old) old.group.remove();
  const part = { key, group: L.layerGroup().addTo(map) };
  parts.set(name, part);
  try {
    await draw(part.group);
  } catch (error) {
    setTimeout(() => (part.key = ""), 5000);
  }
}

function currentRun() {
  return state.shown && state.shown.run;
}

function currentRegion() {
  const run = currentRun();
  return state.regions.find(({ name }) => run && name === run.region);
}

/** @param {Bounds[]} boxes */
function frame(boxes) {
  const corners = boxes.flatMap((box) => cornersOf(box, meridian));
  map.invalidateSize().fitBounds(corners, { padding: [12, 12], animate: false });
}

/** @param {string} zoneName Empty for the whole region. */
export function zoomTo(zoneName) {
  const region = currentRegion();
  const zone = region && region.zones.find(({ name }) => name === zoneName);
  if (region) frame([(zone || region).bounds]);
}

/** Looks at the run's region; failing that at the epicentre; failing that at every region. */
function lookAtSubject() {
  const region = currentRegion();
  map.closePopup();
  if (region) zoomTo("");
  else if (state.shown) map.setView([state.shown.event.latitude, meridian], 3, { animate: false });
  else if (state.regions.length) frame(state.regions.map(({ bounds }) => bounds));
}

function drawBase() {
  keep("land", [], (group) => drawLand(group, landRenderer));
  keep("towns", [map.getBounds()], (group) => drawTowns(group, map));
  const widestFirst = [...state.regions].sort((a, b) => widthOf(b.bounds) - widthOf(a.bounds));
  keep("base", [widestFirst], (group) => {
    for (const { name, bounds } of widestFirst) {
      const zIndex = widestFirst.findIndex((region) => region.name === name);
      tileLayer(`v1/regions/${encodeURIComponent(name)}/tiles`, bounds, { zIndex }).addTo(group);
    }
    drawRegions(group, widestFirst, meridian);
  });
}

/** @param {Maybe<Run>} run */
function drawResults(run) {
  const region = currentRegion();
  const box = region ? region.bounds : null;
  const done = run && run.complete ? run : null;
  const intervalS = !box || widthOf(box) > 15 ? 3600 : widthOf(box) > 4 ? 900 : 300;
  keep(
    "layer",
    [done && done.id, state.layer],
    (group) =>
      done &&
      tileLayer(runPath(done, `tiles/${state.layer}`), box, { zIndex: 100, opacity: 0.9 }).addTo(
        group,
      ),
  );
  keep(
    "flood",
    [done && done.id, state.layer],
    (group) =>
      done &&
      state.layer === "height" &&
      tileLayer(runPath(done, "tiles/flow_depth"), box, { zIndex: 101, minZoom: FLOOD_ZOOM }).addTo(
        group,
      ),
  );
  const playing = state.playedS !== null && done;
  keep(
    "front",
    [playing && playing.id],
    (group) => playing && frontLayer(playing, box).addTo(group),
  );
  keep(
    "contours",
    [done && done.id],
    (group) => done && drawContours(group, done, meridian, intervalS),
  );
  keep(
    "rupture",
    [run && run.source && run.id],
    (group) => run && run.source && drawRupture(group, run, meridian),
  );
}

/**
 * @param {number} latitude
 * @param {number} longitude NaN takes the mark away.
 */
export function markDraft(latitude, longitude) {
  keep(
    "draft",
    [latitude, longitude],
    (group) =>
      Math.abs(latitude) <= 90 &&
      isFinite(longitude) &&
      drawEpicentre(group, latitude, longitudeNear(longitude, map.getCenter().lng)),
  );
}

/**
 * Moves the map, if need be, to show a place that was typed.
 * @param {number} latitude
 * @param {number} longitude
 */
export function bringIntoView(latitude, longitude) {
  if (!(Math.abs(latitude) <= 85 && isFinite(longitude))) return;
  /** @type {L.Pair} */
  const at = [latitude, longitudeNear(longitude, map.getCenter().lng)];
  if (!map.getBounds().contains(at))
    map.setView(at, Math.min(map.getZoom(), 6), { animate: false });
}

export function renderMap() {
  const { shown, editing } = state;
  const run = currentRun();
  const region = currentRegion() || (!shown && state.regions[0]);
  meridian = region ? middleOf(region.bounds) : shown ? shown.event.longitude : 0;
  keep("view", [shown && shown.event.id, region && region.name, editing], lookAtSubject);

  drawBase();
  drawResults(editing ? null : run);
  const areas = shown && !editing ? shown.areas.map((area) => asItStands(shown, "area", area)) : [];
  keep(
    "areas",
    [run && run.id, areas.map(({ level_rank }) => level_rank)],
    (group) => run && areas.length > 0 && drawAreas(group, run, areas, meridian),
  );
  const points = shown && !editing ? shown.points.map((p) => asItStands(shown, "point", p)) : [];
  keep("points", [points, state.pointId, state.scheme], (group) =>
    drawPoints(group, points, meridian, choosePoint),
  );
  const at = shown && !editing ? [shown.event.latitude, shown.event.longitude] : null;
  keep(
    "epicentre",
    [at],
    (group) => at && drawEpicentre(group, at[0], longitudeNear(at[1], meridian)),
  );

  map.getContainer().classList.toggle("leaflet-crosshair", editing);
  map.getContainer().classList.toggle("close-up", map.getZoom() >= NAME_ZOOM);
  show("map-tools", toolsView(run));
  show("player", run && run.complete && !editing && playerView(run));
  show(
    "legend",
    run && !editing && legendView(run, state.layer === "height" && map.getZoom() >= FLOOD_ZOOM),
  );
}

/** @param {L.LatLng} at */
async function probe(at) {
  const run = currentRun();
  if (!run || Math.abs(at.lat) > 90) return;
  const content = await probeView(run, at.lat, at.lng);
  L.popup({ minWidth: 210 }).setLatLng(at).setContent(content).openOn(map);
}

/**
 * @param {(id: string) => void} onPoint
 * @param {(latitude: number, longitude: number) => void} onEpicentre
 */
export function startMap(onPoint, onEpicentre) {
  const pick = (/** @type {L.LatLng} */ at) =>
    state.editing ? onEpicentre(at.lat, longitudeNear(at.lng, 0)) : probe(at);
  choosePoint = onPoint;
  map.setView([0, 0], 2);
  L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);
  map.on("click", ({ latlng }) => pick(latlng));
  map.on("keypress", ({ originalEvent: { key, target } }) => {
    if (key === "Enter" && target === map.getContainer()) pick(map.getCenter());
  });
  new window.ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
}
