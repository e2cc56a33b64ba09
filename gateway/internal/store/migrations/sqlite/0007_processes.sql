-- +goose Up
-- Which process has started a send, under which of its claims, and whether
-- another has since found it needless. The process is empty where there is only one.
ALTER TABLE outbox ADD COLUMN process TEXT NOT NULL DEFAULT '';
ALTER TABLE outbox ADD COLUMN claim BIGINT NOT NULL DEFAULT 0;
ALTER TABLE outbox ADD COLUMN withdrawn INTEGER NOT NULL DEFAULT 0;
CREATE INDEX outbox_under_way ON outbox (process) WHERE started = 1;
