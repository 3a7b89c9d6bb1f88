-- Format 1 of the store: what it takes to follow seismic feeds.

-- Every message and source file that made a revision, as it came.
CREATE TABLE messages (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    format TEXT NOT NULL,
    body BLOB NOT NULL
) STRICT;

CREATE TRIGGER forget_unused_message AFTER DELETE ON revisions WHEN OLD.message IS NOT NULL BEGIN
    DELETE FROM messages
    WHERE id = OLD.message AND NOT EXISTS (SELECT 1 FROM revisions WHERE message = OLD.message);
END;

-- The last that each agency said of an event. One without an event is a deletion that came first.
CREATE TABLE accounts (
    key INTEGER PRIMARY KEY,
    event INTEGER REFERENCES events ON DELETE CASCADE,
    agency TEXT NOT NULL,
    version_at REAL,
    deleted INTEGER NOT NULL,
    leads INTEGER NOT NULL, -- the event has this account's origin and magnitude
    origin_at REAL,
    latitude REAL,
    longitude REAL,
    depth_km REAL,
    magnitude REAL,
    magnitude_type TEXT NOT NULL,
    other_kind TEXT NOT NULL,
    mechanism INTEGER NOT NULL -- a digest, or 0
) STRICT;
CREATE INDEX accounts_by_event ON accounts (event);

CREATE TABLE account_ids (
    id TEXT PRIMARY KEY,
    account INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
CREATE INDEX account_ids_by_account ON account_ids (account);

-- Digests of what has been taken in, which tell a repeat where there is no version to tell it.
CREATE TABLE seen (
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    digest INTEGER NOT NULL,
    PRIMARY KEY (event, digest)
) STRICT, WITHOUT ROWID;
