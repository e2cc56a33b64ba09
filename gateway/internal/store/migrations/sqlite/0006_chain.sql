-- +goose Up
-- Each line's hash covers the line and the hash before it. It covers the words
-- through a salted digest: a purge erases words and salt, and leaves the digest.
ALTER TABLE chronology ADD COLUMN hash BLOB;
ALTER TABLE chronology ADD COLUMN salt BLOB;
ALTER TABLE chronology ADD COLUMN digest BLOB;

-- The last line, so that one cut from the end is missed. It has exactly one
-- row. Its hash is null until the lines from before this migration are chained.
CREATE TABLE chronology_head (
    seq  BIGINT NOT NULL,
    hash BLOB
);
INSERT INTO chronology_head (seq) SELECT COALESCE(MAX(seq), 0) FROM chronology;
-- +goose StatementBegin
CREATE TRIGGER chronology_added AFTER INSERT ON chronology
BEGIN UPDATE chronology_head SET seq = new.seq, hash = new.hash; END;
-- +goose StatementEnd

-- A line may be chained once, and have its words erased once.
DROP TRIGGER chronology_no_update;
-- +goose StatementBegin
CREATE TRIGGER chronology_no_update BEFORE UPDATE ON chronology
WHEN NOT (
    (new.seq, new.at, new.case_id, new.kind, new.channel, new.original, new.owner, new.drill) =
    (old.seq, old.at, old.case_id, old.kind, old.channel, old.original, old.owner, old.drill)
    AND (old.hash IS NULL AND (new.from_body, new.to_body, new.ja, new.en, new.action) = (old.from_body, old.to_body, old.ja, old.en, old.action)
        OR old.hash IS NOT NULL AND new.hash IS old.hash AND old.digest IS NULL AND new.digest IS NOT NULL AND new.ja || new.en || new.action = ''))
BEGIN SELECT RAISE(ABORT, 'the chronology is append-only'); END;
-- +goose StatementEnd

-- The cases that a purge has dealt with, and the chronology's last line at that time.
CREATE TABLE purged_cases (
    case_id TEXT PRIMARY KEY,
    line    BIGINT NOT NULL
);
