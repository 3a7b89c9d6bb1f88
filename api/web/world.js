// Land and towns beyond the meshes, so that a place that no region covers can still be found.

import { json } from "./api.js";
import { h } from "./dom.js";
import { longitudeNear } from "./format.js";
import * as L from "./leaflet.esm.min.js";

/** @typedef {[name: string, longitude: number, latitude: number, rank: number]} Town */

/** Names keep this far apart, in pixels. */
const ROOM = { x: 110, y: 34 };

/** @type {Maybe<Promise<{land_centidegrees: number[][], towns: Town[]}>>} */
let world = null;

function loadWorld() {
  world = world || json("web/world.json");
  world.catch(() => (world = null));
  return world;
}

/**
 * @param {L.LayerGroup} group
 * @param {L.Renderer} renderer Of a pane under the tiles.
 */
export async function drawLand(group, renderer) {
  const rings = (await loadWorld()).land_centidegrees;
  const style = { renderer, interactive: false, weight: 0.6, color: "#9aa3ab" };
  for (const turn of [-360, 0, 360]) {
    const shapes = rings.map((ring) => [
      ring.flatMap((value, i) => (i % 2 ? [[value / 100, ring[i - 1] / 100 + turn]] : [])),
    ]);
    L.polygon(shapes, Object.assign({ fillColor: "#ece8dc", fillOpacity: 1 }, style)).addTo(group);
  }
}

/**
 * The greatest towns in view that have room.
 * @param {L.LayerGroup} group
 * @param {L.Map} map
 */
export async function drawTowns(group, map) {
  const { towns } = await loadWorld();
  /** @type {{x: number, y: number}[]} */
  const taken = [];
  for (const [name, longitude, latitude] of [...towns].sort((a, b) => a[3] - b[3])) {
    /** @type {L.Pair} */
    const at = [latitude, longitudeNear(longitude, map.getCenter().lng)];
    const { x, y } = map.latLngToContainerPoint(at);
    const crowded = taken.some((o) => Math.abs(o.x - x) < ROOM.x && Math.abs(o.y - y) < ROOM.y);
    if (crowded || !map.getBounds().contains(at)) continue;
    taken.push({ x, y });
    const icon = L.divIcon({ html: h("span", {}, name), className: "town", iconSize: [4, 4] });
    L.marker(at, { icon, interactive: false, keyboard: false, zIndexOffset: -9000 }).addTo(group);
  }
}
