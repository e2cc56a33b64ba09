-- +goose Up
-- Pieces of frames that are still arriving, by whichever narrow channel.
CREATE TABLE fragments (
    seq      INTEGER PRIMARY KEY,
    transfer BIGINT NOT NULL,
    start    BIGINT NOT NULL,
    is_last  INTEGER NOT NULL,
    data     BLOB NOT NULL
);
CREATE INDEX fragments_by_transfer ON fragments (transfer);

-- Whose address a send goes to. Rows from before this share one lane, which only slows them.
ALTER TABLE outbox ADD COLUMN peer TEXT NOT NULL DEFAULT '';
