// Numbers and times as operators read them. All times are UTC, and what does not exist is a dash.

export const NOTHING = "–";

/**
 * @param {Maybe<number> | undefined} value
 * @returns {value is number}
 */
export function known(value) {
  return typeof value === "number";
}

/** @param {Maybe<number> | undefined} value */
export function metres(value) {
  if (!known(value)) return NOTHING;
  // Cut, as in the bulletin: rounding 0.296 up to 0.30 would contradict the level beside it.
  return `${Math.abs(value) < 100 ? (Math.trunc(100 * value + 1e-4) / 100).toFixed(2) : Math.trunc(value)} m`;
}

/** @param {Maybe<number>} value */
export function distance(value) {
  if (!known(value)) return NOTHING;
  return value < 1000 ? `${Math.round(value)} m` : `${(value / 1000).toFixed(1)} km`;
}

/** @param {Maybe<number>} value */
export function speed(value) {
  return known(value)
    ? `${value.toFixed(2)} m/s (${((value * 3600) / 1852).toFixed(1)} kn)`
    : NOTHING;
}

/**
 * "45 s", "23 min" or "2 h 05".
 * @param {number} seconds
 */
export function span(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 59.5) return `${Math.round(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${twoDigits(minutes % 60)}` : ""}`;
}

/** @param {number} value */
function twoDigits(value) {
  return String(value).padStart(2, "0");
}

/**
 * @param {number} epochMs
 * @param {boolean} [withSeconds]
 */
export function clock(epochMs, withSeconds) {
  return new Date(epochMs).toISOString().slice(11, withSeconds ? 19 : 16);
}

/**
 * "11 Mar 2011 05:46 UTC".
 * @param {string} iso
 */
export function date(iso) {
  return `${new Date(iso).toUTCString().slice(5, 22).replace(/^0/, "")} UTC`;
}

/**
 * @param {Run} run
 * @param {number} seconds After the origin.
 */
export function moment(run, seconds) {
  return Date.parse(run.origin_time) + 1000 * seconds;
}

/**
 * "in 12:34" for what is to come, "12 min ago" for what is past.
 * @param {number} leftMs
 */
export function countdown(leftMs) {
  const left = Math.floor(leftMs / 1000);
  if (left < -86400) return "past";
  if (left < 0) return `${span(-left)} ago`;
  if (left >= 3600) return `in ${span(60 * Math.floor(left / 60))}`;
  return `in ${Math.floor(left / 60)}m ${twoDigits(left % 60)}s`;
}

/**
 * The same meridian, within 180 degrees of another.
 * @param {number} value
 * @param {number} near
 */
export function longitudeNear(value, near) {
  return value - 360 * Math.round((value - near) / 360);
}

/**
 * @param {number} latitude
 * @param {number} longitude
 * @param {number} [digits]
 */
export function position(latitude, longitude, digits = 2) {
  const east = longitudeNear(longitude, 0);
  return (
    `${Math.abs(latitude).toFixed(digits)}°${latitude < 0 ? "S" : "N"} ` +
    `${Math.abs(east).toFixed(digits)}°${east < 0 ? "W" : "E"}`
  );
}

/** @param {Quake} event */
export function magnitude(event) {
  const source = event.runs.length ? event.runs[0].source : null;
  const value = known(event.magnitude) ? event.magnitude : source && source.magnitude;
  if (known(value)) return `M ${value.toFixed(1)}`;
  return event.slide ? "Slide" : "M ?";
}

/** @param {Quake} event */
export function whereabouts(event) {
  return event.place || position(event.latitude, event.longitude);
}

/**
 * Reads "38.1N", "S 33 30.5", "142°22′30″E" or "-72.9". NaN for anything else.
 * @param {string} text
 * @param {string} letters Of the positive and the negative side: "NS" or "EW".
 */
export function parseDegrees(text, letters) {
  const side = `([${letters}])?`;
  const part = "(\\d+(?:\\.\\d*)?|\\.\\d+)";
  const gap = "[\\s°º:'′’]+";
  const pattern = `^${side}\\s*([-+−])?${part}(?:${gap}${part}(?:${gap}${part})?)?[\\s°º'′’"″”]*${side}$`;
  const found = text.trim().toUpperCase().match(pattern);
  if (!found) return NaN;
  const [, before, sign, degrees, minutes = "0", seconds = "0", after] = found;
  const splitTwice = (found[4] && degrees.includes(".")) || (found[5] && minutes.includes("."));
  const signs = [before, sign, after].filter(Boolean);
  if (signs.length > 1 || splitTwice || Number(minutes) >= 60 || Number(seconds) >= 60) return NaN;
  const value = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
  return Number((["-", "−", letters[1]].includes(signs[0]) ? -value : value).toFixed(9));
}
