-- An index that is ordered by a random id changes another page for every message.
-- These are ordered by the message's seq first, so that a commit's rows lie
-- together. It is 0 in a row that has no message, or that is older than the column.

-- +goose Up
DROP INDEX messages_by_likeness;
CREATE INDEX messages_by_likeness ON messages (seq / 8192, likeness);

ALTER TABLE chronology ADD COLUMN message INTEGER NOT NULL DEFAULT 0;
DROP INDEX chronology_by_case;
CREATE INDEX chronology_by_case ON chronology (message, case_id);
-- +goose StatementBegin
CREATE TRIGGER chronology_no_refiling BEFORE UPDATE OF message ON chronology
BEGIN SELECT RAISE(ABORT, 'the chronology is append-only'); END;
-- +goose StatementEnd

CREATE TABLE new_outbox (
    seq       INTEGER PRIMARY KEY,
    case_id   TEXT NOT NULL,
    attempt   INTEGER NOT NULL,
    channel   TEXT NOT NULL,
    urgency   INTEGER NOT NULL,
    size      BIGINT NOT NULL,
    started   INTEGER NOT NULL DEFAULT 0,
    send      TEXT NOT NULL,
    peer      TEXT NOT NULL DEFAULT '',
    process   TEXT NOT NULL DEFAULT '',
    claim     BIGINT NOT NULL DEFAULT 0,
    withdrawn INTEGER NOT NULL DEFAULT 0,
    origin    TEXT NOT NULL DEFAULT '',
    turn      BIGINT NOT NULL DEFAULT 0,
    message   INTEGER NOT NULL DEFAULT 0,
    UNIQUE (message, case_id, attempt)
);
INSERT INTO new_outbox
    SELECT o.seq, case_id, attempt, channel, urgency, size, started, send, peer, process, claim, withdrawn, origin, turn, COALESCE(m.seq, 0)
    FROM outbox o LEFT JOIN messages m ON m.id = o.case_id;
DROP TABLE outbox;
ALTER TABLE new_outbox RENAME TO outbox;
CREATE INDEX outbox_queue ON outbox (channel, started, urgency, turn, seq);
CREATE INDEX outbox_turns ON outbox (channel, urgency, origin, turn) WHERE started = 0;
CREATE INDEX outbox_under_way ON outbox (process) WHERE started = 1;

-- The outline is what decides whether a report is current. Where it is empty, the report is read.
CREATE TABLE new_reports (
    seq         INTEGER PRIMARY KEY,
    message_id  TEXT NOT NULL,
    facility    TEXT NOT NULL,
    drill       INTEGER NOT NULL,
    received_at BIGINT NOT NULL,
    report      TEXT NOT NULL,
    current     INTEGER NOT NULL DEFAULT 1,
    message     INTEGER NOT NULL DEFAULT 0,
    outline     TEXT NOT NULL DEFAULT '',
    UNIQUE (message, message_id)
);
INSERT INTO new_reports
    SELECT r.seq, message_id, facility, r.drill, r.received_at, report, current, COALESCE(m.seq, 0), ''
    FROM reports r LEFT JOIN messages m ON m.id = r.message_id;
DROP TABLE reports;
ALTER TABLE new_reports RENAME TO reports;
-- With no third column this would be in the order of seq, and be chosen to find the few that are current.
CREATE INDEX reports_by_facility ON reports (facility, drill, received_at);
CREATE INDEX reports_current ON reports (drill, facility, seq) WHERE current = 1;
