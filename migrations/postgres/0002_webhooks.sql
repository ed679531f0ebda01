-- The outbox. A row is written with its job's end, and goes when it is delivered or given up.
CREATE TABLE webhooks (
    job_id  TEXT PRIMARY KEY,
    tenant  TEXT NOT NULL,
    url     TEXT NOT NULL,
    payload TEXT NOT NULL, -- JSON
    tries   BIGINT NOT NULL DEFAULT 0,
    due_at  BIGINT NOT NULL
);
CREATE INDEX webhooks_due ON webhooks (due_at);
