// The form that submits an earthquake or revises one. The daemon judges the values, and each of its
// refusals is shown beside the field that it names.

import { Problem, json } from "./api.js";
import { holds } from "./bounds.js";
import { button, byId, h } from "./dom.js";
import { parseDegrees } from "./format.js";
import { bringIntoView, markDraft } from "./map.js";
import { state } from "./state.js";

/** What the daemon adds to an event, and would refuse to be sent. */
const RECORD_FIELDS = [
  "revision",
  "received_time",
  "author",
  "message",
  "aliases",
  "assessment",
  "runs",
];

/** These place the source more exactly than the epicentre does, and would override a new one. */
const SOURCE_FIELDS = ["faults", "centroid", "slide", "uplift"];

/** @typedef {{label: string, hint?: string, text?: boolean, sides?: string}} Field */

/**
 * By their paths in an event.
 * @type {Record<string, Field>}
 */
const FIELDS = {
  magnitude: { label: "Magnitude, Mw" },
  depth_km: { label: "Depth, km", hint: "assumed" },
  latitude: { label: "Latitude", hint: "38.1N or 38 06 N", sides: "NS" },
  longitude: { label: "Longitude", hint: "142.4E or -72.9", sides: "EW" },
  place: { label: "Place", hint: "optional", text: true },
  time: { label: "Origin time, UTC", hint: "now", text: true },
  "mechanism.strike": { label: "Strike, °", hint: "assumed" },
  "mechanism.dip": { label: "Dip, °", hint: "assumed" },
  "mechanism.rake": { label: "Rake, °", hint: "assumed" },
  duration_s: { label: "Duration, s", hint: "automatic" },
  tide_m: { label: "Tide, m", hint: "predicted, or 0" },
};

/** @param {string} name */
function input(name) {
  return /** @type {HTMLInputElement} */ (byId(`field-${name}`));
}

/** @param {string} name */
function complaint(name) {
  return h("span", { class: "complaint", id: `complaint-${name}`, role: "alert" });
}

/**
 * @param {Record<string, any>} event
 * @param {string[]} names
 */
function fieldRow(event, names) {
  return h(
    "div",
    { class: "fields" },
    names.map((name) => {
      const { label, hint } = FIELDS[name];
      const value = name.split(".").reduce((object, key) => object && object[key], event);
      return h(
        "label",
        { class: "field" },
        label,
        h("input", {
          id: `field-${name}`,
          name,
          value: value === undefined ? "" : String(value),
          placeholder: hint,
          autocomplete: "off",
          "aria-describedby": `complaint-${name}`,
        }),
        complaint(name),
      );
    }),
  );
}

/**
 * @param {string} type
 * @param {string} name
 * @param {string} value
 * @param {boolean} checked
 * @param {string} label
 */
function choice(type, name, value, checked, label) {
  return h("label", { class: "choice" }, h("input", { type, name, value, checked }), label);
}

/** @param {Record<string, any>} event */
function formView(event) {
  const exact = SOURCE_FIELDS.filter((name) => event[name]);
  return h(
    "form",
    { novalidate: true },
    h("h2", {}, event.id ? `Revise ${event.id}` : "New earthquake"),
    h(
      "fieldset",
      {},
      h("legend", {}, "Mode"),
      ["exercise", "test", "actual"].map((mode) =>
        choice("radio", "mode", mode, mode === event.mode, mode),
      ),
      complaint("mode"),
    ),
    fieldRow(event, ["magnitude", "depth_km"]),
    fieldRow(event, ["latitude", "longitude"]),
    fieldRow(event, ["place", "time"]),
    fieldRow(event, ["mechanism.strike", "mechanism.dip", "mechanism.rake"]),
    fieldRow(event, ["duration_s", "tide_m"]),
    exact.length > 0 &&
      choice(
        "checkbox",
        "keep",
        "keep",
        true,
        `Keep its ${exact.join(" and ")}, which the values above do not change`,
      ),
    h(
      "fieldset",
      {},
      h("legend", {}, "Regions (if none, every real one in reach)"),
      state.regions.map(({ name, invented }) =>
        choice(
          "checkbox",
          "regions",
          name,
          (event.regions || []).includes(name),
          invented ? `${name} (invented)` : name,
        ),
      ),
      complaint("regions"),
    ),
    complaint("form"),
    h(
      "div",
      { class: "line" },
      h("button", { id: "submit", class: "primary" }),
      button("close-form", "", {}, "Cancel"),
    ),
  );
}

/**
 * What is not a number goes as text, for the daemon to refuse in its own words.
 * @param {string} text
 * @param {Field} field
 */
function numberOf(text, { sides }) {
  const number = sides ? parseDegrees(text, sides) : Number(text.replace("−", "-"));
  return isFinite(number) ? number : text;
}

/**
 * @param {HTMLFormElement} form
 * @param {Record<string, any>} original
 */
function readForm(form, original) {
  const values = new FormData(form);
  const event = JSON.parse(JSON.stringify(original));
  for (const name of RECORD_FIELDS.concat(values.has("keep") ? [] : SOURCE_FIELDS))
    delete event[name];
  event.mechanism = event.mechanism || {};
  for (const [name, field] of Object.entries(FIELDS)) {
    const text = String(values.get(name)).trim();
    const [key, inner] = name.split(".");
    const value = !text ? undefined : field.text ? text : numberOf(text, field);
    if (inner) event[key][inner] = value;
    else event[key] = value;
  }
  const { strike, dip, rake } = event.mechanism;
  if ([strike, dip, rake].every((angle) => angle === undefined)) delete event.mechanism;
  event.mode = values.get("mode");
  event.regions = values.has("regions") ? values.getAll("regions") : undefined;
  return event;
}

/**
 * @param {HTMLFormElement} form
 * @param {string} detail Empty clears the last complaint.
 */
function complain(form, detail) {
  form.querySelectorAll(".complaint").forEach((note) => (note.textContent = ""));
  form.querySelectorAll("[aria-invalid]").forEach((field) => field.removeAttribute("aria-invalid"));
  if (!detail) return;
  const words = detail.match(/[a-z_]+(\.[a-z_]+)?/g) || [];
  const name =
    words.slice(0, 3).find((word) => document.getElementById(`complaint-${word}`)) || "form";
  byId(`complaint-${name}`).textContent = detail;
  if (name in FIELDS) {
    input(name).setAttribute("aria-invalid", "true");
    input(name).focus();
  }
}

/**
 * Marks the epicentre, and names the invented region under it, which would not run otherwise.
 * @param {HTMLFormElement} form
 */
function followEpicentre(form) {
  const [latitude, longitude] = ["latitude", "longitude"].map((name) =>
    parseDegrees(input(name).value, String(FIELDS[name].sides)),
  );
  markDraft(latitude, longitude);
  bringIntoView(latitude, longitude);
  const boxes = /** @type {NodeListOf<HTMLInputElement>} */ (
    form.querySelectorAll("[name=regions]")
  );
  for (const box of boxes) {
    const region = state.regions.find(({ name }) => name === box.value);
    if (region && region.invented) box.checked = holds(region.bounds, latitude, longitude);
  }
}

/** @param {HTMLFormElement} form */
function followMode(form) {
  const mode = String(new FormData(form).get("mode"));
  form.className = mode;
  byId("submit").textContent = mode === "actual" ? "Submit as a REAL event" : `Submit ${mode}`;
}

/**
 * @param {number} latitude
 * @param {number} longitude
 */
export function placeEpicentre(latitude, longitude) {
  input("latitude").value = latitude.toFixed(3);
  input("longitude").value = longitude.toFixed(3);
  followEpicentre(/** @type {HTMLFormElement} */ (input("latitude").form));
}

export function closeForm() {
  state.editing = false;
  byId("editor").replaceChildren();
  markDraft(NaN, NaN);
}

/**
 * @param {Record<string, any>} original The event to revise, or the start of a new one.
 * @param {(event: Quake) => void} accepted
 * @param {(error: unknown) => void} refused
 */
export function openForm(original, accepted, refused) {
  const form = /** @type {HTMLFormElement} */ (formView(original));
  state.editing = true;
  byId("editor").replaceChildren(form);
  byId("editor").hidden = false;
  followMode(form);
  markDraft(original.latitude, original.longitude);
  input("magnitude").focus();

  form.addEventListener("input", ({ target }) => {
    followMode(form);
    if (target === input("latitude") || target === input("longitude")) followEpicentre(form);
  });
  form.addEventListener("submit", async (submission) => {
    submission.preventDefault();
    const submit = /** @type {HTMLButtonElement} */ (byId("submit"));
    const body = JSON.stringify(readForm(form, original));
    complain(form, "");
    submit.disabled = true;
    try {
      accepted(
        await json("v1/events", {
          method: "POST",
          headers: { "Content-Type": "application/json" },
          body,
        }),
      );
    } catch (error) {
      complain(
        form,
        error instanceof Problem
          ? error.message
          : "The daemon did not answer. Look in the list before you send this again.",
      );
      refused(error);
    }
    submit.disabled = false;
  });
}
