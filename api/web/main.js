// Ties the page together: actions change the state, a refresh loads what follows, render draws it.

import { allowSound, bannerView, keepAlarm, tryAlarm } from "./alarm.js";
import { Problem, download, eventPath, follow, hasToken, json, keepToken } from "./api.js";
import { chartView } from "./chart.js";
import { closeDecision, decide, openDecision } from "./decide.js";
import { detailsView, welcomeView } from "./details.js";
import { byId, show } from "./dom.js";
import { eventsView, headingView } from "./events.js";
import { closeForm, openForm, placeEpicentre } from "./form.js";
import { magnitude } from "./format.js";
import { renderMap, startMap, zoomTo } from "./map.js";
import { pause, playOrPause, seek } from "./player.js";
import { load, state } from "./state.js";
import { noticesView, statusView } from "./status.js";

/** The stream brings news at once. Polling is what notices that the daemon has gone quiet. */
const POLL_MS = 5000;
const REST_MS = 300;
const CHART_PADDING = 32;

const signIn = /** @type {HTMLDialogElement} */ (byId("sign-in"));

let loading = false;
let stale = false;
let following = false;

function render() {
  // The form has a mode of its own, which the ribbon of the event behind it must not seem to give.
  const shown = state.editing ? null : state.shown;
  const mode = shown && shown.event.mode !== "actual" ? `${shown.event.mode.toUpperCase()} ` : "";
  document.title = `${state.trouble ? "NOT CONNECTED · " : ""}${shown ? `${mode}${magnitude(shown.event)} · ` : ""}tsunamid`;
  document.body.classList.toggle("adrift", state.trouble !== null);
  document.body.classList.toggle("rehearsal", mode !== "");
  byId("details").hidden = state.editing;
  byId("editor").hidden = !state.editing;

  show("status", statusView());
  show("banner", bannerView());
  show("notices", noticesView());
  show("events", eventsView());
  show("heading", shown && headingView(shown.event));
  show("details", shown ? detailsView(shown) : state.heardAt !== null && welcomeView());
  show("chart", shown && chartView(shown, byId("chart").clientWidth - CHART_PADDING));
  renderMap();
  keepAlarm();
}

/** @param {unknown} error */
function askForTokenIfRefused(error) {
  if (!(error instanceof Problem) || ![401, 403].includes(error.status) || signIn.open) return;
  byId("sign-in-reason").textContent = hasToken() ? error.message : "Ask whoever runs it for one.";
  signIn.showModal();
}

/** However often this is called, one load runs at a time, and the last call is never lost. */
async function refresh() {
  stale = true;
  if (loading) return;
  loading = true;
  while (stale && !signIn.open) {
    stale = false;
    await load();
    askForTokenIfRefused(state.trouble);
    render();
    if (!state.trouble && !following) {
      following = true;
      follow(refresh);
    }
    await new Promise((resume) => setTimeout(resume, REST_MS));
  }
  loading = false;
}

/** @param {Partial<typeof state>} choices What the operator has changed that needs new data. */
function choose(choices) {
  Object.assign(state, choices);
  const place = new URLSearchParams({ event: state.eventId, region: state.regionName });
  if (!state.regionName) place.delete("region");
  history.replaceState(null, "", `#${place}`);
  refresh();
}

/** @param {string} eventId */
function showEvent(eventId) {
  closeForm();
  seek(null);
  const same = state.eventId === eventId;
  choose(
    same ? { fresh: null } : { eventId, regionName: "", pointId: "", fresh: null, mishap: "" },
  );
}

/** @param {Record<string, any>} original */
function edit(original) {
  openForm(
    original,
    ({ id }) => {
      showEvent(id);
      render();
      byId("details").focus();
    },
    askForTokenIfRefused,
  );
}

/**
 * By the data-action of what was clicked.
 * @type {Record<string, (value: string, on: HTMLElement) => unknown>}
 */
const ACTIONS = {
  event: showEvent,
  region: (regionName) => choose({ regionName, pointId: "" }),
  point: (pointId) => choose({ pointId }),
  older: () => choose({ pages: state.pages + 1 }),
  tab: (tab) => choose({ tab }),
  alarm: tryAlarm,
  acknowledge: (eventId) => decide(eventId, { action: "acknowledge" }).then(refresh),
  decide: (action) => openDecision(action, "", refresh),
  "set-level": (areaId) => openDecision("set_level", areaId, refresh),
  "close-decision": closeDecision,
  play: () => playOrPause(renderMap),
  stop: () => seek(null),
  layer: (layer) => (state.layer = layer),
  sort: (column) =>
    (state.sort = { column, reversed: state.sort.column === column && !state.sort.reversed }),
  zoom: zoomTo,
  dismiss: () => Object.assign(state, { fresh: null, mishap: "" }),
  download: (_, link) => download(/** @type {HTMLAnchorElement} */ (link)),
  new: () => edit({ mode: "exercise" }),
  revise: async () => edit(await json(eventPath(state.eventId))),
  "close-form": closeForm,
};

/** @param {MouseEvent} click */
async function act(click) {
  const on = /** @type {Element} */ (click.target).closest("[data-action]");
  if (!(on instanceof HTMLElement)) return;
  click.preventDefault();
  try {
    await ACTIONS[String(on.dataset.action)](on.dataset.value || "", on);
  } catch (error) {
    state.mishap = `That did not work: ${/** @type {Error} */ (error).message}`;
  }
  render();
}

/** @param {Event} input */
function adjust({ target }) {
  const { dataset, value } = /** @type {HTMLInputElement} */ (target);
  if (dataset.input === "seek") {
    pause();
    seek(Number(value));
  } else if (dataset.input) {
    state.filters[dataset.input] = value;
    if (dataset.input === "eventMode") choose({ refiltered: true, pages: 1 });
  }
  render();
}

function followAddress() {
  const place = new URLSearchParams(location.hash.slice(1));
  if (place.has("event")) {
    Object.assign(state, { eventId: place.get("event"), regionName: place.get("region") || "" });
  }
  refresh();
}

document.addEventListener("click", act);
document.addEventListener("input", adjust);
document.addEventListener("click", allowSound);
document.addEventListener("keyup", allowSound);
document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape" || document.querySelector("dialog[open]")) return;
  if (state.editing) closeForm();
  else state.pointId = "";
  render();
});
signIn.addEventListener("close", () => {
  const field = /** @type {HTMLInputElement} */ (byId("token"));
  if (field.checkValidity()) keepToken(field.value.trim());
  field.value = "";
  refresh();
});
window.addEventListener("hashchange", followAddress);

startMap((pointId) => choose({ pointId }), placeEpicentre);
followAddress();
setInterval(refresh, POLL_MS);
setInterval(render, 1000);
