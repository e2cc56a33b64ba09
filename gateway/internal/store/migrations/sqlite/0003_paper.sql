-- +goose Up
-- Work on pictures, which is too slow for the intake path. The id is that of an
-- original that is still to be decoded, or of a message that is still to go to OCR.
CREATE TABLE scans (
    seq         INTEGER PRIMARY KEY,
    id          TEXT NOT NULL,
    stage       TEXT NOT NULL,
    channel     TEXT NOT NULL,
    stranger    INTEGER NOT NULL,
    received_at BIGINT NOT NULL,
    tries       INTEGER NOT NULL DEFAULT 0,
    UNIQUE (id, stage)
);

-- Cases for which a runner brought a frame, and so may take a receipt back.
CREATE TABLE runner_cases (
    peer    TEXT NOT NULL,
    case_id TEXT NOT NULL,
    at      BIGINT NOT NULL,
    PRIMARY KEY (peer, case_id)
);
