// Requests to the daemon. Addresses are relative, so the page works behind a proxy's prefix too.

const TOKEN_KEY = "tsunamid-token";
const PATIENCE_MS = 10000;

let clockOffsetMs = 0;

/** A refusal by the daemon, as opposed to its silence. */
export class Problem extends Error {
  /** @param {number} status @param {string} detail */
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

/** @param {string} token */
export function keepToken(token) {
  sessionStorage.setItem(TOKEN_KEY, token);
}

export function hasToken() {
  return sessionStorage.getItem(TOKEN_KEY) !== null;
}

/** The time by the daemon's clock, which a countdown trusts more than this device's. */
export function now() {
  return Date.now() + clockOffsetMs;
}

/** @param {Response} response */
function learnClock(response) {
  // Date is cut to the second, so a small difference is no evidence.
  const offsetMs = Date.parse(response.headers.get("Date") || "") + 500 - Date.now();
  if (Math.abs(offsetMs - clockOffsetMs) > 3000) clockOffsetMs = offsetMs;
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 */
export async function request(path, options = {}) {
  const headers = new Headers(options.headers);
  if (hasToken()) headers.set("Authorization", `Bearer ${sessionStorage.getItem(TOKEN_KEY)}`);
  const response = await fetch(path, Object.assign({ cache: "no-cache" }, options, { headers }));
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new Problem(response.status, problem.detail || `The daemon answered ${response.status}.`);
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<any>}
 */
export async function json(path, options = {}) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MS);
  try {
    const response = await request(path, Object.assign({ signal: abort.signal }, options));
    learnClock(response);
    return await response.json();
  } finally {
    clearTimeout(timer);
  }
}

/** @param {string} id */
export function eventPath(id) {
  return `v1/events/${encodeURIComponent(id)}`;
}

/**
 * @param {Run} run
 * @param {string} product
 */
export function runPath(run, product) {
  return `v1/runs/${run.id}/${product}`;
}

/**
 * Saves a product. A plain link could not carry the token.
 * @param {HTMLAnchorElement} link
 */
export async function download(link) {
  const saver = document.createElement("a");
  saver.href = URL.createObjectURL(await (await request(link.href)).blob());
  saver.download = link.download;
  saver.click();
  setTimeout(() => URL.revokeObjectURL(saver.href), 60000);
}

/**
 * @param {() => void} changed
 * @param {AbortSignal} signal
 */
async function listen(changed, signal) {
  const body = /** @type {ReadableStream} */ ((await request("v1/stream", { signal })).body);
  const reader = body.pipeThrough(new window.TextDecoderStream()).getReader();
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    if (part.value.includes("data:")) changed();
  }
}

/**
 * Calls `changed` whenever the daemon's stream speaks or breaks. This reads the stream with fetch,
 * because EventSource cannot send a header. A hidden page lets go of it: a browser has six
 * connections to a server for all its tabs, and six streams would leave none for the forecast.
 * @param {() => void} changed
 */
export async function follow(changed) {
  let abort = new AbortController();
  document.addEventListener("visibilitychange", () =>
    document.hidden ? abort.abort() : changed(),
  );
  for (;;) {
    abort = new AbortController();
    // Why it broke does not matter here: the next load finds out, and says.
    if (!document.hidden) await listen(changed, abort.signal).then(changed, changed);
    await new Promise((resume) => setTimeout(resume, 3000));
  }
}
