// Links to every product of a run.

import { eventPath, runPath } from "./api.js";
import { h } from "./dom.js";

/**
 * @typedef {{route: string, file?: string, title: string, needs?: "complete" | "source"}} Product
 */

/** @type {Record<string, Product[]>} */
const GROUPS = {
  Alerts: [
    { route: "bulletin.txt", title: "Bulletin" },
    { route: "cap.xml", title: "CAP 1.2 message" },
  ],
  Tables: [
    { route: "points.csv", title: "Points" },
    { route: "points", file: "points.json", title: "Points" },
    { route: "areas", file: "areas.json", title: "Areas" },
    { route: "series.csv", title: "Series at every point", needs: "source" },
    { route: "inundation", file: "inundation.json", title: "Flooding by zone" },
  ],
  Maps: [
    { route: "points.geojson", title: "Points" },
    { route: "areas.geojson", title: "Areas", needs: "source" },
    { route: "inundation.geojson", title: "Flooded land", needs: "complete" },
    { route: "travel_time.geojson", title: "Hourly travel times", needs: "complete" },
    { route: "source.geojson", title: "Rupture", needs: "source" },
    { route: "fields.nc", title: "Every cell, as UGRID NetCDF", needs: "complete" },
  ],
};

/**
 * @param {string} title
 * @param {string} file
 * @param {Maybe<string>} path
 * @param {string} prefix
 */
function link(title, file, path, prefix) {
  const label = [h("span", {}, title), h("code", {}, path ? file : "not ready")];
  return h(
    "li",
    {},
    path
      ? h("a", { href: path, download: `${prefix}-${file}`, "data-action": "download" }, label)
      : h("span", { class: "muted" }, label),
  );
}

/**
 * @param {Shown} shown
 * @param {Run} run
 */
export function downloadsView({ event }, run) {
  const prefix = `${event.id}-r${run.revision}`;
  return h(
    "div",
    { class: "downloads" },
    Object.entries(GROUPS).map(([name, products], index) =>
      h(
        "section",
        {},
        h("h3", {}, name),
        h(
          "ul",
          {},
          index === 0 &&
            link(
              "Report for the review",
              "report.txt",
              `${eventPath(event.id)}/report.txt`,
              prefix,
            ),
          products.map(({ route, file, title, needs }) =>
            link(
              title,
              file || route,
              !needs || run[needs] ? runPath(run, route) : null,
              `${prefix}-${run.region}`,
            ),
          ),
        ),
      ),
    ),
  );
}
