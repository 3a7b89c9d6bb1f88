// The top bar and the notices under it: whether what is on screen can be trusted.

import { alarmLamp } from "./alarm.js";
import { Problem, now } from "./api.js";
import { button, h } from "./dom.js";
import { clock, known, magnitude, span, whereabouts } from "./format.js";
import { state } from "./state.js";

/**
 * @param {boolean} good
 * @param {string} text
 * @param {Maybe<string>} [detail]
 */
function lamp(good, text, detail) {
  return h("span", { class: `lamp ${good ? "good" : "bad"}`, title: detail }, text);
}

/** @param {Feed} feed */
function feedLamp(feed) {
  const age = known(feed.age_s) ? `${span(feed.age_s)} ago` : "never heard";
  return lamp(feed.healthy, `${feed.name}: ${feed.healthy ? age : `DOWN, ${age}`}`, feed.error);
}

function feedLamps() {
  if (!state.feeds) return [lamp(false, "Feeds: unknown")];
  return state.feeds.length
    ? state.feeds.map(feedLamp)
    : [h("span", { class: "lamp" }, "No feeds")];
}

export function statusView() {
  const live = !state.trouble && state.heardAt !== null;
  return [
    h("span", { class: "centre" }, state.scheme.centre !== "tsunamid" && state.scheme.centre),
    alarmLamp(),
    live && feedLamps(),
    lamp(live, live ? "Live" : state.trouble ? "Not connected" : "Connecting"),
    h("time", { class: "clock" }, `${clock(now(), true)} UTC`),
  ].flat();
}

/** @param {Error} trouble */
function troubleNotice(trouble) {
  const refused = trouble instanceof Problem;
  return h(
    "p",
    { class: "notice lost" },
    h("strong", {}, refused ? "The daemon is not answering properly." : "The daemon is lost."),
    refused && ` ${trouble.message}.`,
    state.heardAt !== null &&
      ` This page is as it stood at ${clock(state.heardAt, true)} UTC, and may be out of date.`,
    " Trying again.",
  );
}

/** @param {Quake} event */
function freshNotice(event) {
  return h(
    "p",
    { class: "notice" },
    h("strong", {}, `New ${event.mode === "actual" ? "event" : event.mode}:`),
    ` ${magnitude(event)}, ${whereabouts(event)}`,
    button("event", event.id, {}, "Show"),
    button("dismiss", "", {}, "Dismiss"),
  );
}

export function noticesView() {
  return [
    state.trouble && troubleNotice(state.trouble),
    state.fresh && freshNotice(state.fresh),
    state.mishap && h("p", { class: "notice" }, state.mishap, button("dismiss", "", {}, "Dismiss")),
  ];
}
