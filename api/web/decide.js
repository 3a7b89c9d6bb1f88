// An officer's decisions. Each but an acknowledgement is confirmed in a dialog that shows what it
// will send.

import { eventPath, json, request } from "./api.js";
import { button, byId, h } from "./dom.js";
import { clock } from "./format.js";
import { state } from "./state.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("decision"));

/**
 * @param {string} eventId
 * @param {Record<string, unknown>} decision
 */
export function decide(eventId, decision) {
  const headers = { "Content-Type": "application/json" };
  const body = JSON.stringify(decision);
  return json(`${eventPath(eventId)}/decisions`, { method: "POST", headers, body });
}

/**
 * @param {string} label
 * @param {boolean} required
 */
function reasonField(label, required) {
  const attributes = { name: "reason", required, maxlength: 300, autocomplete: "off" };
  return h("label", { class: "field" }, label, h("input", attributes));
}

/** @param {string} areaId */
function levelFields(areaId) {
  const bands = state.scheme.levels.filter(({ rank }) => rank !== null).reverse();
  const options = bands.map(({ name, label }) => h("option", { value: name }, label));
  return [
    h("input", { type: "hidden", name: "area", value: areaId }),
    h(
      "label",
      { class: "field" },
      "Level",
      h("select", { name: "level" }, h("option", { value: "" }, "As forecast"), options),
    ),
    reasonField("Reason, for the log", false),
  ];
}

/** @param {Standing} standing */
async function issueFields({ event, proposes_lower, status }) {
  const text = await (await request(`${eventPath(event)}/bulletin.txt`)).text();
  const accept = h("input", { type: "checkbox", name: "accept" });
  return [
    h("pre", { tabindex: 0, "aria-label": "Bulletin" }, text),
    proposes_lower &&
      status !== "held" &&
      h("label", { class: "choice" }, accept, "Lower these levels to what the forecast now gives"),
    h("p", { class: "muted" }, "It goes to every receiver, and can never be changed."),
  ];
}

/**
 * @typedef {import("./dom.js").Child[]} Fields
 * @type {Record<string, {title: string, fields: (s: Standing, area: string) => Fields | Promise<Fields>}>}
 */
const FORMS = {
  issue: { title: "Issue", fields: issueFields },
  set_level: { title: "Set the level", fields: (_, areaId) => levelFields(areaId) },
  end: {
    title: "End the threat",
    fields: () => [reasonField("Reason, which the all-clear repeats", true)],
  },
  withdraw: {
    title: "Withdraw",
    fields: () => [reasonField("Reason, which the cancellation repeats", true)],
  },
};

/**
 * The decision is on the revision that was on show, and is refused if another has come.
 * @param {string} action
 * @param {string} areaId
 * @param {() => void} done
 */
export async function openDecision(action, areaId, done) {
  const { standing } = /** @type {Shown} */ (state.shown);
  const { title, fields } = FORMS[action];
  const area = standing.places.find(({ kind, id }) => kind === "area" && id === areaId);
  const complaint = h("p", { class: "complaint", role: "alert" });
  const form = h(
    "form",
    {},
    h("h2", {}, `${title}: ${area ? area.name : standing.event} (${standing.mode})`),
    await fields(standing, areaId),
    complaint,
    h(
      "div",
      { class: "line" },
      button("close-decision", "", {}, "Cancel"),
      h("button", { class: "primary" }, title),
    ),
  );
  form.addEventListener("submit", async (submit) => {
    submit.preventDefault();
    /** @type {Record<string, unknown>} */
    const decision = { action, revision: standing.revision };
    new FormData(/** @type {HTMLFormElement} */ (form)).forEach((value, name) => {
      if (value) decision[name] = name === "accept" || value;
    });
    try {
      await decide(standing.event, decision);
      closeDecision();
      done();
    } catch (error) {
      complaint.textContent = /** @type {Error} */ (error).message;
    }
  });
  dialog.textContent = "";
  dialog.append(form);
  dialog.showModal();
}

export function closeDecision() {
  dialog.close();
}

/** @param {Standing} standing */
function issuedText({ issued, unissued, proposes_lower }) {
  if (!issued) return "Nothing has been issued.";
  const news = unissued
    ? " Levels have changed since."
    : proposes_lower
      ? " The forecast now proposes less."
      : "";
  return `Message ${issued.number} was issued at ${clock(Date.parse(issued.time))} UTC by ${issued.author}.${news}`;
}

/** @param {Standing} standing */
export function decisionsView(standing) {
  const open = standing.status === "forecast" || standing.status === "held";
  const due = standing.unissued && Number(standing.level_rank) > 0;
  return h(
    "div",
    { class: "decisions" },
    h("p", {}, issuedText(standing)),
    open && button("decide", "issue", { class: due && "primary" }, "Issue…"),
    open && button("decide", "end", {}, "End…"),
    standing.status !== "cancelled" && button("decide", "withdraw", {}, "Withdraw…"),
  );
}

/** @param {Shown} shown */
export function logView({ log }) {
  const item = (/** @type {LogEntry} */ { time, author, action, detail }) =>
    h(
      "li",
      {},
      h("time", {}, clock(Date.parse(time), true)),
      h(
        "span",
        {},
        h("strong", {}, `${author}: ${action.replace("_", " ")}`),
        detail && ` ${detail}`,
      ),
    );
  return h("ul", { class: "log" }, [...log].reverse().map(item));
}
