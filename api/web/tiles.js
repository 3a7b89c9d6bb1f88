// Tile layers that carry the token, which an <img> cannot, and that leave the browser a free
// connection for news however many tiles are wanted.

import { request } from "./api.js";
import { overlap } from "./bounds.js";
import * as L from "./leaflet.esm.min.js";

const TILE_SIZE = 256;
const AT_ONCE = 3;

/** @type {(() => Promise<void>)[]} */
const waiting = [];
let fetching = 0;

async function drain() {
  if (fetching === AT_ONCE) return;
  fetching++;
  for (let job = waiting.shift(); job; job = waiting.shift()) await job();
  fetching--;
}

/**
 * @param {L.Coords} tile
 * @returns {Bounds}
 */
function boundsOf({ x, y, z }) {
  const longitude = (/** @type {number} */ column) => (360 * column) / 2 ** z - 180;
  const latitude = (/** @type {number} */ row) =>
    (Math.atan(Math.sinh(Math.PI * (1 - (2 * row) / 2 ** z))) * 180) / Math.PI;
  return { west: longitude(x), east: longitude(x + 1), south: latitude(y + 1), north: latitude(y) };
}

/**
 * A tile that failed is hatched and tried again: a gap would read as a calm sea.
 * @param {HTMLCanvasElement} canvas
 * @param {string} path
 * @param {() => void} drawn
 * @param {(canvas: HTMLCanvasElement) => void} finish
 */
function paint(canvas, path, drawn, finish) {
  waiting.push(async () => {
    if (!canvas.isConnected) return;
    try {
      const image = await createImageBitmap(await (await request(path)).blob());
      /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")).drawImage(image, 0, 0);
      finish(canvas);
      canvas.classList.remove("missing");
    } catch (error) {
      canvas.classList.add("missing");
      setTimeout(() => paint(canvas, path, () => {}, finish), 5000);
    }
    drawn();
  });
  setTimeout(drain);
}

/**
 * @param {string} folder The address up to /{z}/{x}/{y}.png.
 * @param {Maybe<Bounds>} box Tiles beyond it are not asked for.
 * @param {object} options Leaflet's.
 * @param {(canvas: HTMLCanvasElement) => void} [finish] Reworks a tile once it has come.
 */
export function tileLayer(folder, box, options, finish = () => {}) {
  const layer = L.gridLayer(options);
  layer.createTile = (tile, done) => {
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = TILE_SIZE;
    const drawn = () => done(null, canvas);
    if (box && !overlap(box, boundsOf(tile))) setTimeout(drawn);
    else paint(canvas, `${folder}/${tile.z}/${tile.x}/${tile.y}.png`, drawn, finish);
    return canvas;
  };
  return layer;
}
