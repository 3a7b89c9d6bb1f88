// Plays the wave across the map: a dark front at the travel time, and a veil over what lies ahead.

import { runPath } from "./api.js";
import { button, h } from "./dom.js";
import { clock, moment, span } from "./format.js";
import { state } from "./state.js";
import { tileLayer } from "./tiles.js";

const PLAY_MS = 15000;
const FRAME_MS = 80;

/** The front is this share of the whole time deep. */
const FRONT_SHARE = 0.015;

/** @type {Map<HTMLCanvasElement, Uint8ClampedArray>} Each tile's travel times, as they came. */
const tiles = new Map();
let lastS = 1;
let timer = 0;

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * @param {Uint8ClampedArray} times
 * @param {HTMLCanvasElement} canvas
 */
function paint(times, canvas) {
  if (!canvas.isConnected) {
    tiles.delete(canvas);
    return;
  }
  const image = new ImageData(canvas.width, canvas.height);
  for (let i = 0; i < times.length; i += 4) {
    const behind = (Number(state.playedS) - 10 * (256 * times[i] + times[i + 1])) / lastS;
    if (!times[i + 3] || behind > FRONT_SHARE) continue;
    const front = [22, 34, 46, 255 * (1 - behind / FRONT_SHARE)];
    image.data.set(behind < 0 ? [232, 238, 242, 245] : front, i);
  }
  contextOf(canvas).putImageData(image, 0, 0);
}

/**
 * @param {Run} run
 * @param {Maybe<Bounds>} box
 */
export function frontLayer(run, box) {
  return tileLayer(runPath(run, "travel_time"), box, { zIndex: 102 }, (canvas) => {
    const times = contextOf(canvas).getImageData(0, 0, canvas.width, canvas.height).data;
    tiles.set(canvas, times);
    paint(times, canvas);
  });
}

export function pause() {
  clearInterval(timer);
  timer = 0;
}

/** @param {Maybe<number>} seconds Null puts the player away. */
export function seek(seconds) {
  state.playedS = seconds;
  if (seconds === null) pause();
  else tiles.forEach(paint);
}

/** @param {() => void} render */
export function playOrPause(render) {
  if (timer) return pause();
  if (state.playedS === null || state.playedS >= lastS) seek(0);
  timer = window.setInterval(() => {
    seek(Math.min(lastS, Number(state.playedS) + (lastS * FRAME_MS) / PLAY_MS));
    if (state.playedS === lastS) pause();
    render();
  }, FRAME_MS);
}

/** @param {Run} run */
export function playerView(run) {
  lastS = run.duration_s;
  if (state.playedS === null) return button("play", "", {}, "Play the wave");
  const when = `${clock(moment(run, state.playedS))} UTC, +${span(state.playedS)}`;
  const range = { type: "range", min: 0, max: lastS, step: 60, value: state.playedS };
  const names = { "data-input": "seek", "aria-label": "Time", "aria-valuetext": when };
  return h(
    "div",
    { class: "player line" },
    button("play", "", {}, timer ? "Pause" : "Play"),
    h("input", Object.assign(range, names)),
    h("span", {}, when),
    button("stop", "", { "aria-label": "Put the player away" }, "×"),
  );
}
