-- +goose Up
ALTER TABLE messages ADD COLUMN drill INTEGER NOT NULL DEFAULT 0;
ALTER TABLE messages ADD COLUMN is_call INTEGER NOT NULL DEFAULT 0;
UPDATE messages SET drill = 1 WHERE json_extract(record, '$.drill');

CREATE TABLE incidents (
    seq    INTEGER PRIMARY KEY,
    id     TEXT NOT NULL UNIQUE,
    record TEXT NOT NULL
);

-- Calls for a report that is still to come. The duty is empty for a roll call.
CREATE TABLE calls (
    case_id  TEXT PRIMARY KEY,
    facility TEXT NOT NULL,
    drill    INTEGER NOT NULL,
    duty     TEXT NOT NULL
);
CREATE INDEX calls_by_facility ON calls (facility, drill);

-- What facilities have reported. The picture is made from these rows, so a
-- report that is cancelled uncovers the one before it. The form is empty for 変化なし.
CREATE TABLE reports (
    seq         INTEGER PRIMARY KEY,
    message_id  TEXT NOT NULL UNIQUE,
    facility    TEXT NOT NULL,
    drill       INTEGER NOT NULL,
    received_at BIGINT NOT NULL,
    report      TEXT NOT NULL
);
CREATE INDEX reports_by_facility ON reports (facility, drill, received_at);
