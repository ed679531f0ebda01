-- Times are milliseconds since 1970 on the database's clock, so that machines need not agree on the time.
CREATE VIEW clock AS SELECT CAST(unixepoch('subsec') * 1000 AS INTEGER) AS now;

CREATE TABLE instances (
    id         TEXT PRIMARY KEY,
    tenant     TEXT NOT NULL,
    summary    TEXT NOT NULL,             -- JSON
    body       TEXT NOT NULL,             -- the instance in the JSON format
    deleted    BIGINT NOT NULL DEFAULT 0, -- hidden from its tenant
    transient  BIGINT NOT NULL,           -- goes when no job needs it: deleted, or sent inside a job
    created_at BIGINT NOT NULL
);
CREATE INDEX instances_by_tenant ON instances (tenant, id);
CREATE INDEX instances_transient ON instances (id) WHERE transient = 1;

-- Tenants take turns: the one that was served longest ago goes next.
CREATE TABLE tenants (
    name      TEXT PRIMARY KEY,
    served_at BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE jobs (
    id               TEXT PRIMARY KEY,
    tenant           TEXT NOT NULL,
    instance_id      TEXT NOT NULL REFERENCES instances (id),
    spec             TEXT NOT NULL,             -- JSON
    priority         BIGINT NOT NULL,
    threads          BIGINT NOT NULL,
    memory_mb        BIGINT NOT NULL,
    idempotency_key  TEXT,
    request_hash     TEXT,
    status           TEXT NOT NULL,
    attempt          BIGINT NOT NULL DEFAULT 0, -- only the worker that holds this number may write
    crashes          BIGINT NOT NULL DEFAULT 0,
    lease_until      BIGINT,
    checkpoint       BIGINT NOT NULL DEFAULT 0, -- this attempt's last write, so that a retry is not repeated
    cancel_requested BIGINT NOT NULL DEFAULT 0,
    last_event       BIGINT NOT NULL DEFAULT 0,
    elapsed_ms       BIGINT NOT NULL DEFAULT 0,
    iterations       BIGINT NOT NULL DEFAULT 0,
    best             TEXT,                      -- JSON
    stop_reason      TEXT,                      -- JSON
    error_code       TEXT,
    error            TEXT,
    created_at       BIGINT NOT NULL,
    started_at       BIGINT,
    finished_at      BIGINT
);
CREATE INDEX jobs_by_tenant ON jobs (tenant, id);
CREATE INDEX jobs_by_instance ON jobs (instance_id, id);
CREATE UNIQUE INDEX jobs_by_key ON jobs (tenant, idempotency_key) WHERE idempotency_key IS NOT NULL;
-- Partial, so that finished jobs do not slow the queue.
CREATE INDEX jobs_queued ON jobs (tenant, priority DESC, id) WHERE status = 'queued';
CREATE INDEX jobs_running ON jobs (lease_until) WHERE status = 'running';
CREATE INDEX jobs_finished ON jobs (finished_at) WHERE finished_at IS NOT NULL;

-- What streams replay. Only the latest `solution` and `front` of a job are kept.
CREATE TABLE events (
    job_id TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    id     BIGINT NOT NULL,
    kind   TEXT NOT NULL,
    data   TEXT NOT NULL, -- JSON
    PRIMARY KEY (job_id, id)
);

-- A job's best plan, or its front.
CREATE TABLE plans (
    job_id   TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    cost     DOUBLE PRECISION NOT NULL,
    makespan DOUBLE PRECISION NOT NULL,
    figures  TEXT NOT NULL, -- JSON
    body     TEXT NOT NULL, -- JSON
    PRIMARY KEY (job_id, cost)
);
