-- Format 1 of the store. Times named *_at are seconds since 1970; what does not exist is NULL.

-- One row for each earthquake, with what lists filter by copied from its newest revision.
CREATE TABLE events (
    key INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    revision INTEGER NOT NULL,
    origin_at REAL NOT NULL,
    latitude REAL,
    longitude REAL,
    magnitude REAL,
    mode TEXT NOT NULL,
    status TEXT NOT NULL,
    updated_at REAL NOT NULL
) STRICT;
CREATE INDEX events_by_origin ON events (origin_at);
CREATE INDEX events_by_mode ON events (mode, origin_at);
CREATE INDEX events_by_status ON events (status, origin_at);
CREATE INDEX events_by_update ON events (updated_at);

-- Other agencies' ids for an event.
CREATE TABLE aliases (
    alias TEXT PRIMARY KEY,
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE
) STRICT;
CREATE INDEX aliases_by_event ON aliases (event);

-- Revisions are only ever added. A withdrawal is a revision too.
CREATE TABLE revisions (
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    runs_revision INTEGER NOT NULL, -- whose runs stand for this one
    status TEXT NOT NULL,
    reason TEXT NOT NULL,
    received_at REAL NOT NULL,
    author TEXT NOT NULL,
    message INTEGER, -- the agency's message that made it
    brief TEXT,      -- the document without its bulky fields, if it has any
    document TEXT NOT NULL,
    PRIMARY KEY (event, revision)
) STRICT;
CREATE INDEX revisions_by_message ON revisions (message) WHERE message IS NOT NULL;

-- Every mesh file that a stored run used, so that its results outlive the file.
CREATE TABLE mesh_pieces (
    checksum TEXT NOT NULL,
    position INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (checksum, position)
) STRICT;

-- The runs, and among them the queue.
CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    mode TEXT NOT NULL,
    origin_at REAL NOT NULL,
    region TEXT NOT NULL,
    mesh TEXT NOT NULL,
    datum TEXT NOT NULL,
    state TEXT NOT NULL,
    error TEXT,
    rank INTEGER NOT NULL, -- the lowest goes first
    attempts INTEGER NOT NULL DEFAULT 0,
    complete INTEGER NOT NULL DEFAULT 0,
    has_fields INTEGER NOT NULL DEFAULT 0,
    queued_at REAL NOT NULL,
    started_at REAL,
    ended_at REAL,
    version TEXT,
    isa TEXT,
    progress REAL NOT NULL DEFAULT 0,
    simulated_s REAL NOT NULL DEFAULT 0,
    duration_s REAL NOT NULL,
    cells INTEGER NOT NULL,
    cell_updates INTEGER NOT NULL DEFAULT 0,
    wall_s REAL,
    source_wall_s REAL,
    travel_time_wall_s REAL,
    tide_m REAL,
    arrival_threshold_m REAL,
    flood_threshold_m REAL
) STRICT;
CREATE INDEX runs_by_event ON runs (event, revision);
CREATE INDEX runs_by_mesh ON runs (mesh);
CREATE INDEX runs_active ON runs (rank, id) WHERE state IN ('queued', 'running');
CREATE INDEX runs_with_fields ON runs (id) WHERE has_fields;

-- In the blobs below, numbers are IEEE 754 and little-endian.
CREATE TABLE sources (
    run INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
    kind TEXT NOT NULL,
    magnitude REAL,
    max_uplift_m REAL,
    max_subsidence_m REAL,
    share_on_mesh REAL,
    doubt TEXT,
    assumptions BLOB NOT NULL, -- sentences, each ending in a zero byte
    outline BLOB,              -- float64 longitude and latitude of each corner
    faults BLOB                -- eleven float64 for each: see db/sources.c
) STRICT;

CREATE TABLE points (
    run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    doubt TEXT,
    resolved INTEGER NOT NULL,
    x REAL,
    y REAL,
    sampled_x REAL,
    sampled_y REAL,
    moved_m REAL,
    depth_m REAL,
    travel_time_s REAL,
    arrival_s REAL,
    first_peak_m REAL,
    first_peak_s REAL,
    max_height_m REAL,
    max_height_s REAL,
    coastal_height_m REAL,
    max_depth_m REAL,
    max_speed_m_s REAL,
    interval_s REAL,
    PRIMARY KEY (run, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE series (
    run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    surface_m BLOB NOT NULL, -- float32 at 0, interval_s, ...
    PRIMARY KEY (run, position)
) STRICT;

CREATE TABLE zones (
    run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    resolved INTEGER NOT NULL,
    doubt TEXT,
    resolution_m REAL,
    coastal_height_m REAL,
    flooded_km2 REAL,
    max_depth_m REAL,
    max_runup_m REAL,
    arrival_s REAL,
    PRIMARY KEY (run, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE fields (
    run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    name TEXT NOT NULL,
    packed BLOB NOT NULL, -- one float32 for each cell, as an LZ4 block
    PRIMARY KEY (run, name)
) STRICT;

-- Written only to prove that the store can be written.
CREATE TABLE scratch (
    id INTEGER PRIMARY KEY,
    bytes BLOB
) STRICT;

-- What has changed, in order, for /v1/stream. Triggers write it, so no change can go unannounced.
CREATE TABLE notices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    data TEXT NOT NULL
) STRICT;

CREATE TRIGGER forget_old_notices AFTER INSERT ON notices BEGIN
    DELETE FROM notices WHERE id <= NEW.id - 20000;
END;

CREATE TRIGGER announce_revision AFTER INSERT ON revisions BEGIN
    INSERT INTO notices (kind, data)
    SELECT 'event', json_object('id', id, 'revision', NEW.revision, 'mode', mode,
                                'magnitude', magnitude, 'status', NEW.status)
    FROM events WHERE key = NEW.event;
END;

CREATE VIEW run_notices AS
SELECT runs.id AS run,
       json_object('id', CAST(runs.id AS TEXT), 'event', events.id, 'revision', runs.revision,
                   'mode', runs.mode, 'region', region, 'state', state,
                   'progress', round(progress, 4)) AS data
FROM runs JOIN events ON key = event;

CREATE TRIGGER announce_new_run AFTER INSERT ON runs BEGIN
    INSERT INTO notices (kind, data) SELECT 'run', data FROM run_notices WHERE run = NEW.id;
END;

CREATE TRIGGER announce_run AFTER UPDATE OF state, progress ON runs BEGIN
    INSERT INTO notices (kind, data) SELECT 'run', data FROM run_notices WHERE run = NEW.id;
END;
