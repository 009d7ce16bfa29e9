"""The files of a data folder, and the journal's tables."""

JOURNAL = "journal.db"
HEAD = "journal.head"
PRIVATE_KEY = "journal.key"
PUBLIC_KEY = "journal.pub"
HISTORY = "history"
SPLITS = "splits"
ARCHIVE = "archive"
ARCHIVED = "journal.archived"
"""There from when an archive's file is complete until the journal lists it."""
PID = "gateway.pid"
ANCHOR = "journal.anchor"
BEHIND = "journal.behind"
"""There while events wait in memory because the journal cannot be written."""
RESTORED = "journal.restored"
"""There from `ccgd restore` until a start has put that on record."""
MQTT_POSITION = "mqtt-position.json"
MQTT_RETAINED = "mqtt-retained.json"
NOTIFY_POSITION = "notify-position.json"

# `events` has no SQL index, so that a commit writes one page. `index` fills the last two tables.
SCHEMA = """
PRAGMA auto_vacuum = INCREMENTAL;
CREATE TABLE events (
    seq INTEGER PRIMARY KEY, time_us INTEGER NOT NULL, kind TEXT NOT NULL, plant TEXT,
    clock_source TEXT NOT NULL, clock_error_ms REAL, fields TEXT NOT NULL, hash BLOB NOT NULL);
CREATE TABLE signatures (
    seq INTEGER PRIMARY KEY, hash BLOB NOT NULL, time_us INTEGER NOT NULL,
    public_key BLOB NOT NULL, signature BLOB NOT NULL);
CREATE TABLE snapshots (seq INTEGER PRIMARY KEY, seal BLOB NOT NULL, state BLOB NOT NULL);
CREATE TABLE blocks (
    block INTEGER PRIMARY KEY, min_us INTEGER, max_us INTEGER, kinds TEXT, orders TEXT);
CREATE TABLE block_plants (
    block INTEGER, plant TEXT, offsets TEXT, PRIMARY KEY (block, plant)) WITHOUT ROWID
"""
