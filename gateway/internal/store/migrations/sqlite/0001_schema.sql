-- Times are Unix milliseconds. Only the seq columns, BLOB and the two triggers
-- are SQLite's own; every query is plain SQL that PostgreSQL also accepts.

-- +goose Up
CREATE TABLE messages (
    seq         INTEGER PRIMARY KEY,
    id          TEXT NOT NULL UNIQUE,
    received_at BIGINT NOT NULL,
    sender      TEXT NOT NULL,
    form        TEXT NOT NULL,
    likeness    TEXT NOT NULL,
    record      TEXT NOT NULL,
    -- The packed content as another gateway sent it, to be passed on intact.
    content     BLOB
);
CREATE INDEX messages_by_sender ON messages (sender, form, seq);
CREATE INDEX messages_by_likeness ON messages (likeness, seq);

-- A case is routing's ledger of a message, or of a frame in transit, with its timer.
CREATE TABLE cases (
    id      TEXT PRIMARY KEY,
    state   TEXT NOT NULL,
    alarm   TEXT NOT NULL,
    stalled INTEGER NOT NULL,
    due     BIGINT,
    ledger  TEXT NOT NULL
);
CREATE INDEX cases_by_due ON cases (due) WHERE due IS NOT NULL;
CREATE INDEX cases_by_state ON cases (state, alarm);
CREATE INDEX cases_alarmed ON cases (alarm) WHERE alarm <> '';
CREATE INDEX cases_stalled ON cases (id) WHERE stalled = 1;

-- The bytes as they came: of a message, or of a reply or bounce that concerns one.
CREATE TABLE originals (
    id      TEXT PRIMARY KEY,
    case_id TEXT NOT NULL,
    format  TEXT NOT NULL,
    data    BLOB NOT NULL
);

CREATE TABLE attachments (
    message_id TEXT NOT NULL,
    ordinal    INTEGER NOT NULL,
    data       BLOB NOT NULL,
    PRIMARY KEY (message_id, ordinal)
);

CREATE TABLE outbox (
    seq     INTEGER PRIMARY KEY,
    case_id TEXT NOT NULL,
    attempt INTEGER NOT NULL,
    channel TEXT NOT NULL,
    urgency INTEGER NOT NULL,
    size    BIGINT NOT NULL,
    started INTEGER NOT NULL DEFAULT 0,
    send    TEXT NOT NULL,
    UNIQUE (case_id, attempt)
);
CREATE INDEX outbox_queue ON outbox (channel, started, urgency, seq);

CREATE TABLE reply_references (
    reference TEXT PRIMARY KEY,
    case_id   TEXT NOT NULL,
    body      TEXT NOT NULL,
    UNIQUE (case_id, body)
);

CREATE TABLE announcements (
    seq        INTEGER PRIMARY KEY,
    channel    TEXT NOT NULL,
    message_id TEXT NOT NULL,
    version    INTEGER NOT NULL,
    UNIQUE (channel, message_id)
);

CREATE TABLE chronology (
    seq       INTEGER PRIMARY KEY,
    at        BIGINT NOT NULL,
    case_id   TEXT NOT NULL,
    kind      TEXT NOT NULL,
    from_body TEXT NOT NULL,
    to_body   TEXT NOT NULL,
    channel   TEXT NOT NULL,
    original  TEXT NOT NULL,
    ja        TEXT NOT NULL,
    en        TEXT NOT NULL
);
CREATE INDEX chronology_by_case ON chronology (case_id, seq);
-- +goose StatementBegin
CREATE TRIGGER chronology_no_update BEFORE UPDATE ON chronology
BEGIN SELECT RAISE(ABORT, 'the chronology is append-only'); END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER chronology_no_delete BEFORE DELETE ON chronology
BEGIN SELECT RAISE(ABORT, 'the chronology is append-only'); END;
-- +goose StatementEnd

CREATE TABLE peer_health (
    channel TEXT NOT NULL,
    peer    TEXT NOT NULL,
    state   TEXT NOT NULL,
    since   BIGINT NOT NULL,
    seen    BIGINT NOT NULL,
    ja      TEXT NOT NULL,
    en      TEXT NOT NULL,
    PRIMARY KEY (channel, peer)
);

CREATE TABLE tokens (
    name       TEXT PRIMARY KEY,
    hash       TEXT NOT NULL UNIQUE,
    created_at BIGINT NOT NULL
);

-- Small state of the clock and the channels.
CREATE TABLE memos (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);
