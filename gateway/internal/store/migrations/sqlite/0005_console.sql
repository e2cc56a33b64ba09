-- +goose Up
-- How each message stands, narrow enough to sort and count. The daemon fills
-- this, parties and search for messages that are older than the tables.
CREATE TABLE listing (
    seq       INTEGER PRIMARY KEY, -- the message's
    state     TEXT NOT NULL,
    alarm     TEXT NOT NULL,
    drill     INTEGER NOT NULL,
    priority  INTEGER NOT NULL,
    deadline  BIGINT NOT NULL,
    attention INTEGER NOT NULL,
    wanting   INTEGER NOT NULL
);
CREATE INDEX listing_by_state ON listing (state, seq);
CREATE INDEX listing_attention ON listing (drill, priority, (alarm = ''), deadline, seq) WHERE attention = 1;
CREATE INDEX listing_alarmed ON listing (seq) WHERE alarm <> '';
CREATE INDEX listing_wanting ON listing (seq) WHERE wanting = 1;
DROP INDEX cases_by_state;
DROP INDEX cases_alarmed;

CREATE TABLE tallies (
    state TEXT NOT NULL,
    alarm TEXT NOT NULL,
    drill INTEGER NOT NULL,
    attention INTEGER NOT NULL,
    n     BIGINT NOT NULL,
    PRIMARY KEY (state, alarm, drill, attention)
) WITHOUT ROWID;
-- +goose StatementBegin
CREATE TRIGGER listing_added AFTER INSERT ON listing BEGIN
    INSERT INTO tallies VALUES (new.state, new.alarm, new.drill, new.attention, 1) ON CONFLICT DO UPDATE SET n = n + 1;
END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER listing_changed AFTER UPDATE ON listing BEGIN
    UPDATE tallies SET n = n - 1 WHERE state = old.state AND alarm = old.alarm AND drill = old.drill AND attention = old.attention;
    INSERT INTO tallies VALUES (new.state, new.alarm, new.drill, new.attention, 1) ON CONFLICT DO UPDATE SET n = n + 1;
END;
-- +goose StatementEnd

-- The bodies that may see a message.
CREATE TABLE parties (
    body    TEXT NOT NULL,
    seq     INTEGER NOT NULL,
    awaited INTEGER NOT NULL,
    PRIMARY KEY (body, seq)
) WITHOUT ROWID;

-- Pairs of letters, since many Japanese words are too short for trigrams.
CREATE VIRTUAL TABLE search USING fts5(pairs, content = '', contentless_delete = 1, tokenize = 'ascii');
ALTER TABLE messages ADD COLUMN searchable INTEGER NOT NULL DEFAULT 0;
ALTER TABLE messages ADD COLUMN desk TEXT NOT NULL DEFAULT '';
ALTER TABLE messages ADD COLUMN doubt INTEGER NOT NULL DEFAULT 0;
ALTER TABLE messages ADD COLUMN is_group INTEGER NOT NULL DEFAULT 0;
UPDATE messages SET doubt = json_extract(record, '$.problems') IS NOT NULL, is_group = json_extract(record, '$.group') IS NOT NULL;
CREATE INDEX messages_unsearchable ON messages (seq) WHERE searchable = 0;
CREATE INDEX messages_by_form ON messages (form, seq);
CREATE INDEX messages_by_desk ON messages (desk, seq) WHERE desk <> '';
CREATE INDEX messages_in_doubt ON messages (seq) WHERE doubt = 1;

-- A report is current while some field, or the roll call, still rests on it.
ALTER TABLE reports ADD COLUMN current INTEGER NOT NULL DEFAULT 1;
CREATE INDEX reports_current ON reports (drill, facility, seq) WHERE current = 1;

-- For a line written by hand: what was done, the body that wrote it, and whether it is of a drill.
ALTER TABLE chronology ADD COLUMN action TEXT NOT NULL DEFAULT '';
ALTER TABLE chronology ADD COLUMN owner TEXT NOT NULL DEFAULT '';
ALTER TABLE chronology ADD COLUMN drill INTEGER NOT NULL DEFAULT 0;

CREATE TABLE channel_history (
    seq     INTEGER PRIMARY KEY,
    channel TEXT NOT NULL,
    at      BIGINT NOT NULL,
    state   TEXT NOT NULL
);
CREATE INDEX channel_history_by_time ON channel_history (channel, at);

ALTER TABLE tokens ADD COLUMN role TEXT NOT NULL DEFAULT 'administrator';
ALTER TABLE tokens ADD COLUMN body TEXT NOT NULL DEFAULT '';

CREATE TABLE accounts (
    name     TEXT PRIMARY KEY,
    password TEXT NOT NULL,
    role     TEXT NOT NULL,
    body     TEXT NOT NULL
);

-- A session rests on a token's hash or a password's, and ends when that is gone.
CREATE TABLE sessions (
    hash   TEXT PRIMARY KEY,
    secret TEXT NOT NULL,
    ends   BIGINT NOT NULL
);

-- Who opened a patient's details.
CREATE TABLE openings (
    seq        INTEGER PRIMARY KEY,
    at         BIGINT NOT NULL,
    who        TEXT NOT NULL,
    message_id TEXT NOT NULL,
    what       TEXT NOT NULL
);
