// The banner of the gravest standing event, and the alarm that sounds until someone acknowledges.

import { button, h } from "./dom.js";
import { known } from "./format.js";
import { bandOf, glyph } from "./levels.js";
import { state } from "./state.js";

const TONES_HZ = [880, 660, 880];
const TONE_S = 0.18;
const REPEAT_MS = 3000;

const audio = new AudioContext();
let soundedAt = 0;

/** @type {Map<string, Notification>} By what each is about. */
const notified = new Map();

function unacknowledged() {
  return state.board.filter(({ acknowledged, mode }) => !acknowledged && mode !== "test");
}

/** @param {Standing} standing */
function describe({ magnitude, place, event, failed }) {
  const size = known(magnitude) ? `M ${magnitude.toFixed(1)}, ` : "";
  return `${size}${place || event}${failed ? ". A forecast FAILED" : ""}`;
}

/** @param {Standing} standing */
function title({ mode, level_label }) {
  return `${mode === "actual" ? "" : `${mode.toUpperCase()}: `}${level_label}`;
}

function sound() {
  TONES_HZ.forEach((frequency, i) => {
    const tone = new OscillatorNode(audio, { frequency, type: "triangle" });
    tone.connect(audio.destination);
    tone.start(audio.currentTime + i * TONE_S);
    tone.stop(audio.currentTime + (i + 0.9) * TONE_S);
  });
}

function mayNotify() {
  return "Notification" in window && Notification.permission === "granted";
}

/** @param {Standing[]} waiting */
function notify(waiting) {
  const wanted = new Map(waiting.map((one) => [`${one.event} ${one.level}`, one]));
  for (const [key, notification] of notified) {
    if (wanted.has(key)) continue;
    notification.close();
    notified.delete(key);
  }
  for (const [key, one] of wanted) {
    if (notified.has(key)) continue;
    const options = { body: describe(one), tag: key, requireInteraction: true };
    try {
      notified.set(key, new Notification(`Tsunami: ${title(one)}`, options));
    } catch (error) {
      return; // a phone's browser allows none from a page, and the sound must go on
    }
  }
}

/** Call it often. */
export function keepAlarm() {
  const waiting = unacknowledged();
  if (waiting.length && audio.state === "running" && Date.now() - soundedAt >= REPEAT_MS) {
    soundedAt = Date.now();
    sound();
  }
  if (mayNotify()) notify(waiting);
}

/** Browsers keep a page silent until someone has touched it. */
export function allowSound() {
  if (audio.state !== "running") audio.resume();
}

export function tryAlarm() {
  sound();
  if ("Notification" in window) Notification.requestPermission();
}

export function alarmLamp() {
  const on = audio.state === "running";
  const text = !on ? "Alarm is OFF: turn on" : mayNotify() ? "Alarm on" : "Alarm on, sound only";
  return button("alarm", "", { class: `lamp ${on ? "good" : "bad"}`, title: "Try it" }, text);
}

/** The gravest event, and under it any other that is sounding the alarm. */
export function bannerView() {
  const others = unacknowledged().filter((one) => one !== state.board[0]);
  return state.board
    .slice(0, 1)
    .concat(others.slice(0, 2))
    .map((one) => {
      const band = bandOf(state.scheme, one);
      return h(
        "p",
        { class: `banner ${band.severity} ${one.acknowledged ? "" : "sounding"}` },
        glyph(band),
        h("span", {}, h("strong", {}, title(one)), ` ${describe(one)}`),
        one.event !== state.eventId && button("event", one.event, {}, "Show"),
        one.acknowledged
          ? h("small", {}, `Acknowledged by ${one.acknowledged.author}`)
          : button("acknowledge", one.event, { class: "primary" }, "Acknowledge"),
      );
    });
}
