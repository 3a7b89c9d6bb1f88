// What is drawn over the map's tiles. Each function fills a group of layers, with longitudes taken
// near one meridian so that nothing is torn at 180. Leaflet reads strings as HTML, so it is only
// ever given elements.

import { request, runPath } from "./api.js";
import { cornersOf } from "./bounds.js";
import { h, svg } from "./dom.js";
import { longitudeNear, metres, span } from "./format.js";
import * as L from "./leaflet.esm.min.js";
import { bandOf, glyph, urgency } from "./levels.js";
import { heightOf } from "./points.js";
import { state } from "./state.js";

const STAR = "M12 1.5l3 7.2 7.8.6-5.9 5.1 1.8 7.6-6.7-4.1-6.7 4.1 1.8-7.6L1.2 9.3 9 8.7z";

/**
 * @param {Element} html
 * @param {string} className
 * @param {number} size
 */
function icon(html, className, size) {
  return L.divIcon({ html, className, iconSize: [size, size] });
}

export function star() {
  return svg(
    "svg",
    { class: "star", viewBox: "0 0 24 24", "aria-hidden": "true" },
    svg("path", { d: STAR }),
  );
}

/**
 * @param {L.LayerGroup} group
 * @param {number} latitude
 * @param {number} longitude
 */
export function drawEpicentre(group, latitude, longitude) {
  const options = { interactive: false, keyboard: false, zIndexOffset: 9000 };
  L.marker(
    [latitude, longitude],
    Object.assign({ icon: icon(star(), "epicentre", 24) }, options),
  ).addTo(group);
}

/**
 * @param {L.LayerGroup} group
 * @param {Place[]} points
 * @param {number} meridian
 * @param {(id: string) => void} choose
 */
export function drawPoints(group, points, meridian, choose) {
  for (const point of points) {
    const band = bandOf(state.scheme, point);
    const chosen = point.id === state.pointId;
    const height =
      point.level_rank !== null && point.status === "ok" && `, ${metres(heightOf(point))}`;
    L.marker([point.latitude, longitudeNear(point.longitude, meridian)], {
      icon: icon(
        h("div", {}, glyph(band), h("span", { class: "place-name" }, point.name)),
        `place ${chosen ? "chosen" : ""}`,
        point.kind === "buoy" ? 13 : 17,
      ),
      keyboard: false, // the table serves the keyboard
      zIndexOffset: chosen ? 10000 : 1000 * urgency(point),
    })
      .bindTooltip(h("span", {}, h("strong", {}, point.name), ` ${band.label}`, height), {
        direction: "top",
        offset: [0, -8],
      })
      .on("click", () => choose(point.id))
      .addTo(group);
  }
}

/**
 * @param {L.LayerGroup} group
 * @param {Region[]} regions
 * @param {number} meridian
 */
export function drawRegions(group, regions, meridian) {
  for (const region of regions) {
    const corners = cornersOf(region.bounds, meridian);
    L.rectangle(corners, { className: "region-edge", interactive: false }).addTo(group);
    const name = h("span", {}, region.invented ? `${region.name} (invented)` : region.name);
    L.marker([corners[1][0], corners[0][1]], {
      icon: icon(name, "region-name", 0),
      interactive: false,
      keyboard: false,
    }).addTo(group);
    for (const zone of region.zones) {
      L.rectangle(cornersOf(zone.bounds, meridian), {
        className: "zone-edge",
        interactive: false,
      }).addTo(group);
    }
  }
}

/**
 * @param {any[]} features
 * @param {string} className
 * @param {number} meridian
 */
function lines(features, className, meridian) {
  return L.geoJSON(
    { type: "FeatureCollection", features },
    {
      style: { className },
      interactive: false,
      coordsToLatLng: (/** @type {number[]} */ [x, y]) => L.latLng(y, longitudeNear(x, meridian)),
    },
  );
}

/**
 * @param {Run} run
 * @param {string} product
 * @returns {Promise<any[]>}
 */
async function featuresOf(run, product) {
  return (await (await request(runPath(run, product))).json()).features;
}

/**
 * Outlines are fetched once for a run, though its levels change as it goes.
 * @type {{run: string, features: Promise<any[]>}}
 */
let outlines = { run: "", features: Promise.resolve([]) };

/**
 * @param {L.LayerGroup} group
 * @param {Run} run
 * @param {Area[]} areas
 * @param {number} meridian
 */
export async function drawAreas(group, run, areas, meridian) {
  if (outlines.run !== run.id) {
    outlines = { run: run.id, features: featuresOf(run, "areas.geojson") };
    outlines.features.catch(() => (outlines.run = ""));
  }
  const byId = new Map((await outlines.features).map((one) => [one.properties.id, one]));
  for (const area of [...areas].sort((a, b) => urgency(a) - urgency(b))) {
    const feature = byId.get(area.id);
    const className = `area ${bandOf(state.scheme, area).severity}`;
    if (feature) lines([feature], className, meridian).addTo(group);
  }
}

/**
 * @param {L.LayerGroup} group
 * @param {Run} run
 * @param {number} meridian
 */
export async function drawRupture(group, run, meridian) {
  const features = await featuresOf(run, "source.geojson");
  const outline = features.filter(({ properties }) => properties.kind === "outline");
  lines(outline, "rupture-halo", meridian).addTo(group);
  lines(outline, "rupture", meridian).addTo(group);
}

/**
 * @param {L.LayerGroup} group
 * @param {Run} run
 * @param {number} meridian
 * @param {number} intervalS
 */
export async function drawContours(group, run, meridian, intervalS) {
  const all = await featuresOf(run, `travel_time.geojson?interval_s=${intervalS}`);
  // The last few lines crowd into shallow inlets, and scraps of any only speckle the shore.
  const features = all.filter(
    ({ properties }) => properties.travel_time_s <= run.duration_s + intervalS,
  );
  for (const { geometry } of features) {
    geometry.coordinates = geometry.coordinates.filter(
      (/** @type {unknown[]} */ line) => line.length > 8,
    );
  }
  lines(features, "contour", meridian).addTo(group);
  for (const { geometry, properties } of features) {
    /** @type {number[][][]} */
    const [longest] = [...geometry.coordinates].sort((a, b) => b.length - a.length);
    if (!longest || longest.length < 20) continue;
    const [x, y] = longest[Math.floor(longest.length / 2)];
    L.marker([y, longitudeNear(x, meridian)], {
      icon: icon(h("span", {}, span(properties.travel_time_s)), "contour-name", 0),
      interactive: false,
      keyboard: false,
      zIndexOffset: -5000,
    }).addTo(group);
  }
}
