-- `detail` is the run as JSON, less its notes. The columns before it repeat what queries ask for.
CREATE TABLE runs (
    id TEXT NOT NULL UNIQUE,
    started INTEGER NOT NULL,  -- microseconds since 1970
    status TEXT NOT NULL,
    task TEXT NOT NULL,
    task_id TEXT NOT NULL,
    workflow TEXT NOT NULL,
    task_key TEXT NOT NULL,
    seconds REAL,
    git_commit TEXT,
    sweep TEXT,
    fingerprint BLOB,
    inbox TEXT,  -- of the flo that has run it here
    label TEXT,
    tags TEXT NOT NULL,  -- a JSON array of strings
    comments TEXT NOT NULL,  -- a JSON array of {text, time}
    marked INTEGER NOT NULL,
    deleted INTEGER NOT NULL,
    edited INTEGER,
    params TEXT NOT NULL,  -- a JSON object, with numbers as numbers
    vals TEXT NOT NULL,  -- the same
    detail TEXT NOT NULL
) STRICT;

CREATE INDEX runs_by_start ON runs (started);
CREATE INDEX runs_by_fingerprint ON runs (fingerprint) WHERE status = 'completed';
CREATE INDEX runs_by_task ON runs (task_key, started) WHERE status = 'completed';
CREATE INDEX runs_unfinished ON runs (started) WHERE status = 'running' OR status = 'staged';
CREATE INDEX runs_marked ON runs (started) WHERE marked;
CREATE INDEX runs_deleted ON runs (started) WHERE deleted;

-- Small sources, diffs and the text of links, by their hashes.
CREATE TABLE blobs (digest BLOB PRIMARY KEY, bytes BLOB NOT NULL) STRICT;

-- What the cap of the store spares, until the next occasion of the same kind.
CREATE TABLE pins (
    kind TEXT NOT NULL,
    occasion TEXT NOT NULL,
    digest BLOB NOT NULL,
    PRIMARY KEY (kind, occasion, digest)
) STRICT, WITHOUT ROWID;

-- How many bytes of each inbox have been taken in.
CREATE TABLE inboxes (name TEXT PRIMARY KEY, taken INTEGER NOT NULL) STRICT;

-- The changes to notes that have been pushed or pulled, as a remote has them.
CREATE TABLE note_changes (
    run TEXT NOT NULL,
    change BLOB NOT NULL,
    PRIMARY KEY (run, change)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER purge_note_changes AFTER DELETE ON runs BEGIN
    DELETE FROM note_changes WHERE run = old.id;
END;
