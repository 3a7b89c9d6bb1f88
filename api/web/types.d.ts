// The parts of the API's replies that the dashboard reads; api/routes/openapi.json has them whole.

type Maybe<T> = T | null;
type Mode = "actual" | "exercise" | "test";

interface Band {
  name: string;
  label: string;
  rank: Maybe<number>;
  severity: "Unknown" | "Minor" | "Moderate" | "Severe" | "Extreme";
}

interface Scheme {
  scheme: string;
  centre: string;
  levels: Band[];
}

interface Graded {
  level_rank: Maybe<number>;
  level_final: boolean;
  level_revision: number;
  level_from_outlook: boolean;
  doubt: Maybe<string>;
  level_from?: string;
  ours?: boolean;
}

interface Legend {
  name: string;
  title: string;
  unit: string;
  stops: { from: number; colour: string }[];
}

interface Bounds {
  west: number;
  east: number;
  south: number;
  north: number;
}

interface Region {
  name: string;
  invented: boolean;
  rough: boolean;
  bounds: Bounds;
  zones: { name: string; bounds: Bounds }[];
}

interface Feed {
  name: string;
  healthy: boolean;
  age_s: Maybe<number>;
  error: Maybe<string>;
}

interface Run extends Graded {
  id: string;
  event: string;
  revision: number;
  region: string;
  state: "queued" | "running" | "done" | "failed" | "cancelled" | "superseded";
  complete: boolean;
  error: Maybe<string>;
  progress: number;
  simulated_s: number;
  duration_s: number;
  cells: number;
  wall_s: Maybe<number>;
  origin_time: string;
  outlook: Maybe<{ members: number; finished: number }>;
  coastal_height_m: Maybe<number>;
  source: Maybe<{
    magnitude: Maybe<number>;
    max_uplift_m: Maybe<number>;
    max_subsidence_m: Maybe<number>;
    assumptions: string[];
    corrected_by: string[];
  }>;
}

interface Quake {
  id: string;
  mode: Mode;
  time: string;
  latitude: number;
  longitude: number;
  depth_km?: number;
  magnitude?: number;
  place?: string;
  mechanism?: { strike: number; dip: number; rake: number };
  regions?: string[];
  revision: number;
  assessment: { status: string; reason: string };
  runs: Run[];
  [field: string]: any;
}

interface Place extends Graded, Ranged {
  id: string;
  name: string;
  kind: "coast" | "buoy" | "land";
  latitude: number;
  longitude: number;
  status: "ok" | "dry" | "outside";
  resolved: boolean;
  moved_m: Maybe<number>;
  depth_m: Maybe<number>;
  travel_time_s: Maybe<number>;
  arrival_s: Maybe<number>;
  first_motion: Maybe<"rise" | "fall">;
  threat_from_s: Maybe<number>;
  threat_until_s: Maybe<number>;
  threat_may_last: Maybe<boolean>;
  first_peak_m: Maybe<number>;
  first_peak_s: Maybe<number>;
  max_height_m: Maybe<number>;
  max_height_s: Maybe<number>;
  coastal_height_m: Maybe<number>;
  coastal_height_estimated: Maybe<boolean>;
  max_speed_m_s: Maybe<number>;
  tide: Maybe<{ at_crest_m: Maybe<number>; highest_total_m: Maybe<number> }>;
}

interface Ranged {
  range_m: Maybe<{ low: number; median: number; high: number }>;
  chance: Maybe<Record<string, number>>;
}

interface Area extends Graded, Ranged {
  id: string;
  name: string;
  height_m: Maybe<number>;
  height_estimated: Maybe<boolean>;
  arrival_s: Maybe<number>;
}

interface Zone extends Graded {
  name: string;
  whole_region: boolean;
  resolved: boolean;
  resolution_m: Maybe<number>;
  flooded_km2: Maybe<number>;
  max_depth_m: Maybe<number>;
  max_runup_m: Maybe<number>;
  arrival_s: Maybe<number>;
}

interface Series {
  point: string;
  time_s: number[];
  surface_m: Maybe<number>[];
}

interface Sample {
  status: "ok" | "dry" | "outside";
  ground: Maybe<"sea" | "land">;
  resolved: boolean;
  elevation_m: Maybe<number>;
  arrival_s: Maybe<number>;
  max_height_m: Maybe<number>;
  flow_depth_m: Maybe<number>;
  max_speed_m_s: Maybe<number>;
}

interface StandingPlace {
  kind: "area" | "point" | "zone";
  id: string;
  name: string;
  ours: boolean;
  level_rank: Maybe<number>;
  level_from: string;
  doubt: Maybe<string>;
  height_m: Maybe<number>;
  arrival_time: Maybe<string>;
}

interface Standing {
  event: string;
  revision: number;
  mode: Mode;
  magnitude: Maybe<number>;
  place: Maybe<string>;
  status: "forecast" | "no_forecast" | "held" | "ended" | "cancelled";
  reason: Maybe<string>;
  level: string;
  level_label: string;
  level_rank: Maybe<number>;
  running: boolean;
  failed: boolean;
  acknowledged: Maybe<{ author: string }>;
  issued: Maybe<{ number: number; time: string; author: string }>;
  unissued: boolean;
  proposes_lower: boolean;
  places: StandingPlace[];
}

interface LogEntry {
  time: string;
  author: string;
  action: string;
  detail: Maybe<string>;
}

interface Station {
  id: string;
  kind: "coast" | "buoy";
  used: boolean;
  reason: string;
  arrival_s: Maybe<number>;
  first_peak_m: Maybe<number>;
  max_height_m: Maybe<number>;
  calm: Maybe<boolean>;
  calm_for_s: Maybe<number>;
  series: { time_s: number[]; residual_m: number[]; forecast_m: Maybe<number>[] };
  modelled?: Maybe<Series>;
}

/** One event, with the results of one of its runs. Loaded whole, so that its parts agree. */
interface Shown {
  event: Quake;
  standing: Standing;
  log: LogEntry[];
  stations: Station[];
  run: Maybe<Run>;
  points: Place[];
  areas: Area[];
  zones: Zone[];
  series: Maybe<Series>;
  previous: Maybe<{ event: Quake; points: Place[] }>;
}
