-- Format 2 of the store: agencies' reports as facts, and the alerts that have gone out.

-- Each version of what an agency has said of an earthquake. One without an event is a deletion that
-- came first.
CREATE TABLE reports (
    key INTEGER PRIMARY KEY,
    event INTEGER REFERENCES events ON DELETE CASCADE,
    name TEXT NOT NULL,       -- the agency's own id
    channel TEXT NOT NULL,    -- the feed that it was polled in; empty if it was posted
    content INTEGER NOT NULL, -- a digest of what it says
    digest INTEGER NOT NULL,  -- and one of that and its dates
    order_at REAL NOT NULL,   -- its place among the other versions
    origin_at REAL,
    latitude REAL,
    longitude REAL,
    document TEXT NOT NULL    -- see api/desk/fact.c
) STRICT;
CREATE INDEX reports_by_event ON reports (event);
CREATE INDEX reports_by_name ON reports (name, channel);
CREATE INDEX reports_by_origin ON reports (origin_at);

CREATE TABLE report_ids (
    id TEXT NOT NULL,
    report INTEGER NOT NULL REFERENCES reports ON DELETE CASCADE,
    PRIMARY KEY (id, report)
) STRICT, WITHOUT ROWID;
CREATE INDEX report_ids_by_report ON report_ids (report);

CREATE TRIGGER index_report_ids AFTER INSERT ON reports BEGIN
    INSERT OR IGNORE INTO report_ids SELECT value, NEW.key FROM json_each(NEW.document, '$.ids');
END;

-- What an event's reports came to when they last revised it, in the form of a report. An operator's
-- correction stands until this changes.
CREATE TABLE consensus (
    event INTEGER PRIMARY KEY REFERENCES events ON DELETE CASCADE,
    document TEXT NOT NULL
) STRICT;

-- Format 1 kept only each agency's last word, under all its ids. The agency's own id goes first.
CREATE TEMP TABLE carried AS
SELECT accounts.*, json_extract(ids, '$[0]') AS name,
       json_object('ids', json(ids), 'agency', agency, 'version_s', version_at,
                   'deleted', json(iif(deleted, 'true', 'false')), 'time_s', origin_at,
                   'latitude', latitude, 'longitude', longitude, 'depth_km', depth_km,
                   'magnitude', magnitude, 'magnitude_type', magnitude_type,
                   'other_kind', other_kind) AS document
FROM accounts JOIN (
    SELECT account, json_group_array(id) AS ids
    FROM (SELECT account, id FROM account_ids JOIN accounts ON key = account
          ORDER BY account, instr(lower(id), lower(agency)) != 1, id)
    GROUP BY account
) ON account = key;

INSERT INTO reports
SELECT key, event, name,
       coalesce((SELECT author FROM revisions r WHERE r.event = carried.event
                 AND author LIKE 'feed %' ORDER BY revision DESC), ''),
       0, 0, coalesce(version_at, origin_at, 0), origin_at, latitude, longitude, document
FROM carried;

INSERT INTO consensus
SELECT event, document FROM carried WHERE event IS NOT NULL AND (leads OR deleted)
ORDER BY leads DESC
ON CONFLICT DO NOTHING;

-- It withdrew an event that only a report without a mechanism still spoke for. Such an event comes
-- back with that report's next version.
UPDATE consensus SET document = json_set(document, '$.deleted', json('false'))
WHERE (SELECT status FROM events WHERE key = event) != 'withdrawn';

DROP TABLE carried;
DROP TABLE account_ids;
DROP TABLE accounts;

-- The rupture that a revision was planned with, while its runs have yet to end.
CREATE TABLE ruptures (
    event INTEGER PRIMARY KEY REFERENCES events ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    magnitude REAL,
    lattice_rows INTEGER NOT NULL,
    assumptions BLOB NOT NULL, -- these two as in sources
    faults BLOB NOT NULL
) STRICT;

CREATE TRIGGER forget_used_rupture AFTER UPDATE OF state ON runs
WHEN NEW.state NOT IN ('queued', 'running') BEGIN
    DELETE FROM ruptures WHERE event = NEW.event AND revision = NEW.revision AND NOT EXISTS (
        SELECT 1 FROM runs WHERE event = NEW.event AND state IN ('queued', 'running'));
END;

-- Every CAP message that has been served.
CREATE TABLE alerts (
    key INTEGER PRIMARY KEY AUTOINCREMENT,
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    cancels INTEGER NOT NULL,   -- the revision that called the event off; 0 unless it is a Cancel
    substance INTEGER NOT NULL, -- a digest of what a receiver would act on
    identifier TEXT NOT NULL,
    sender TEXT,                -- this and the body are NULL for one that format 1 may have served
    sent_at REAL NOT NULL,
    body BLOB,
    is_draft INTEGER NOT NULL DEFAULT 0 -- by its CAP status
) STRICT;
CREATE INDEX alerts_by_event ON alerts (event);
CREATE INDEX alerts_by_run ON alerts (run);

CREATE TRIGGER alerts_never_change BEFORE UPDATE ON alerts BEGIN
    SELECT raise(ABORT, 'an alert that has been served never changes');
END;

INSERT INTO alerts (event, run, cancels, substance, identifier, sent_at)
SELECT event, runs.id, 0, 0,
       format('%s-r%d-%s-run%d', events.id, runs.revision, region, runs.id), ended_at
FROM runs JOIN events ON key = event WHERE ended_at IS NOT NULL ORDER BY runs.id;

ALTER TABLE points ADD COLUMN amplification REAL NOT NULL DEFAULT 0;
ALTER TABLE points ADD COLUMN first_motion INTEGER NOT NULL DEFAULT 0;
ALTER TABLE points ADD COLUMN spans BLOB; -- float32 height, first time and last time, the highest first

CREATE TABLE areas (
    run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    doubt TEXT,
    resolved INTEGER NOT NULL,
    height_m REAL,
    arrival_s REAL,
    x REAL,
    y REAL,
    PRIMARY KEY (run, position)
) STRICT, WITHOUT ROWID;

-- The ensemble. A range is seven float32 quantiles: see scenarios/outlook/range.h.
ALTER TABLE runs ADD COLUMN members INTEGER NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN members_finished INTEGER NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN outlook_wall_s REAL NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN outlook_source_wall_s REAL NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN outlook_ready_s REAL NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN high_magnitude REAL NOT NULL DEFAULT 0;
ALTER TABLE points ADD COLUMN quantiles BLOB;
ALTER TABLE points ADD COLUMN high_member_m REAL NOT NULL DEFAULT 0;
ALTER TABLE points ADD COLUMN tide BLOB; -- 64 bytes of name and three float64: see point_tide
ALTER TABLE areas ADD COLUMN quantiles BLOB;
ALTER TABLE zones ADD COLUMN quantiles BLOB;
ALTER TABLE zones ADD COLUMN high_member BLOB; -- float64 coastal height, area, depth and run-up

-- Sea level. A station is known apart in each mode, so an exercise's samples touch nothing actual.
ALTER TABLE sources ADD COLUMN corrected_by TEXT; -- ids, each ending in a newline

CREATE TABLE stations (
    key INTEGER PRIMARY KEY,
    mode TEXT NOT NULL,
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    latitude REAL NOT NULL,
    longitude REAL NOT NULL,
    edition INTEGER NOT NULL, -- rises, across all stations, whenever one gains samples or moves
    received_at REAL NOT NULL,
    UNIQUE (mode, id)
) STRICT;

CREATE TABLE samples (
    station INTEGER NOT NULL REFERENCES stations ON DELETE CASCADE,
    taken_at REAL NOT NULL,
    level_m REAL NOT NULL,
    PRIMARY KEY (station, taken_at)
) STRICT, WITHOUT ROWID;

-- What each station has seen of each event: see scenarios/sealevel/sighting.h.
CREATE TABLE sightings (
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    station TEXT NOT NULL,
    kind TEXT NOT NULL,
    latitude REAL NOT NULL,
    longitude REAL NOT NULL,
    verdict INTEGER NOT NULL,
    arrival_s REAL,
    first_peak_m REAL,
    first_peak_s REAL,
    max_height_m REAL,
    series BLOB, -- float32 time, residual and forecast
    PRIMARY KEY (event, station)
) STRICT;

-- The heights that tide gauges vouch for, by region, and by area where they lie in one.
CREATE TABLE readings (
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    region TEXT NOT NULL,
    station TEXT NOT NULL,
    area TEXT NOT NULL,
    height_m REAL NOT NULL
) STRICT;
CREATE INDEX readings_by_event ON readings (event, region);

-- The revision and the stations' edition that an event's sightings were made from.
CREATE TABLE examinations (
    event INTEGER PRIMARY KEY REFERENCES events ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    edition INTEGER NOT NULL
) STRICT;

-- Events whose level may have changed since the receivers were last considered.
CREATE TABLE unannounced (event INTEGER PRIMARY KEY REFERENCES events ON DELETE CASCADE) STRICT;

CREATE TRIGGER revision_may_be_news AFTER INSERT ON revisions BEGIN
    INSERT INTO unannounced VALUES (NEW.event) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER run_may_be_news AFTER UPDATE OF state, progress ON runs BEGIN
    INSERT INTO unannounced VALUES (NEW.event) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER reading_may_be_news AFTER INSERT ON readings BEGIN
    INSERT INTO unannounced VALUES (NEW.event) ON CONFLICT DO NOTHING;
END;

-- What each receiver has been told, or is still to be. A message of health has no event.
CREATE TABLE deliveries (
    key INTEGER PRIMARY KEY AUTOINCREMENT,
    receiver TEXT NOT NULL,
    event INTEGER REFERENCES events ON DELETE CASCADE,
    message TEXT NOT NULL, -- JSON
    created_at REAL NOT NULL,
    delivered_at REAL
) STRICT;
CREATE INDEX deliveries_by_event ON deliveries (event, receiver);
CREATE INDEX deliveries_waiting ON deliveries (receiver) WHERE delivered_at IS NULL;

-- What officers have decided, and what the daemon knew then. A table of ranks is a JSON object: see
-- api/products/alert.h.
CREATE TABLE decisions (
    key INTEGER PRIMARY KEY AUTOINCREMENT,
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    decided_at REAL NOT NULL,
    author TEXT NOT NULL,
    action TEXT NOT NULL,
    reason TEXT,
    area TEXT,
    revision INTEGER NOT NULL,
    mode TEXT NOT NULL,
    level TEXT NOT NULL, -- that stood before it
    detail TEXT NOT NULL, -- for the log
    ranks TEXT NOT NULL
) STRICT;
CREATE INDEX decisions_by_event ON decisions (event);

-- Each number that a bulletin has been served under. Only an issued one keeps its text.
CREATE TABLE bulletins (
    key INTEGER PRIMARY KEY AUTOINCREMENT,
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    number INTEGER NOT NULL,
    substance INTEGER NOT NULL,
    written_at REAL NOT NULL,
    magnitude REAL,
    ranks TEXT NOT NULL,
    issued_by TEXT,
    alert INTEGER, -- the CAP message that was issued with it
    texts TEXT     -- JSON, by language
) STRICT;
CREATE INDEX bulletins_by_event ON bulletins (event);

CREATE TRIGGER decisions_never_change BEFORE UPDATE ON decisions BEGIN
    SELECT raise(ABORT, 'a decision never changes');
END;
CREATE TRIGGER bulletins_never_change BEFORE UPDATE ON bulletins BEGIN
    SELECT raise(ABORT, 'a bulletin never changes');
END;

CREATE TRIGGER announce_decision AFTER INSERT ON decisions BEGIN
    INSERT INTO unannounced VALUES (NEW.event) ON CONFLICT DO NOTHING;
    INSERT INTO notices (kind, data)
    SELECT 'decision', json_object('event', id, 'revision', NEW.revision, 'mode', NEW.mode,
                                   'action', NEW.action, 'author', NEW.author)
    FROM events WHERE key = NEW.event;
END;
