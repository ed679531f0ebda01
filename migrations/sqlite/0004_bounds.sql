-- A job's highest lower bound, with its proof.
CREATE TABLE bounds (
    job_id      TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    lower_bound DOUBLE PRECISION NOT NULL,
    summary     TEXT NOT NULL, -- JSON
    certificate TEXT NOT NULL  -- JSON
);
