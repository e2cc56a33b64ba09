-- A commit here writes no whole index pages, so the indexes stay ordered by id.

-- +goose Up
ALTER TABLE chronology ADD COLUMN message BIGINT NOT NULL DEFAULT 0;
CREATE TRIGGER chronology_no_refiling BEFORE UPDATE OF message ON chronology FOR EACH ROW EXECUTE FUNCTION refuse_chronology_change();

ALTER TABLE outbox ADD COLUMN message BIGINT NOT NULL DEFAULT 0;
UPDATE outbox SET message = m.seq FROM messages m WHERE m.id = case_id;

ALTER TABLE reports ADD COLUMN message BIGINT NOT NULL DEFAULT 0, ADD COLUMN outline TEXT NOT NULL DEFAULT '', DROP CONSTRAINT reports_message_id_key;
UPDATE reports SET message = m.seq FROM messages m WHERE m.id = message_id;
ALTER TABLE reports ADD UNIQUE (message_id, message);
