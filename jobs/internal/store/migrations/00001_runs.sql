-- Migrations are append-only: never change one that has been released.

-- +goose Up
-- The large columns come last, so that listing runs does not read them.
CREATE TABLE runs (
    id         TEXT PRIMARY KEY,
    engine     INTEGER NOT NULL,
    status     TEXT NOT NULL,
    updated    INTEGER NOT NULL, -- Unix microseconds, rising with each change
    spec       TEXT NOT NULL,    -- JSON
    format     INTEGER NOT NULL, -- of result and points
    result     TEXT NOT NULL,    -- JSON
    points     BLOB NOT NULL,
    exact      BLOB,             -- this and the checkpoint serve only to resume
    checkpoint BLOB
) STRICT;

CREATE INDEX unfinished_runs ON runs (updated) WHERE status IN ('queued', 'running');

CREATE TABLE starters (
    run     TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    browser TEXT NOT NULL,    -- a hash of the cookie
    started INTEGER NOT NULL, -- Unix microseconds
    waiting INTEGER NOT NULL, -- 1 until this browser stops the run or the run ends
    PRIMARY KEY (run, browser)
) STRICT, WITHOUT ROWID;

CREATE INDEX starters_by_browser ON starters (browser, started);
