-- +goose Up
-- Whose message a send belongs to, and its turn among the sends of its rank.
-- Each sender's take consecutive turns, so one sender's backlog holds up no other.
ALTER TABLE outbox ADD COLUMN origin TEXT NOT NULL DEFAULT '';
ALTER TABLE outbox ADD COLUMN turn BIGINT NOT NULL DEFAULT 0;
DROP INDEX outbox_queue;
CREATE INDEX outbox_queue ON outbox (channel, started, urgency, turn, seq);
CREATE INDEX outbox_turns ON outbox (channel, urgency, origin, turn) WHERE started = 0;
