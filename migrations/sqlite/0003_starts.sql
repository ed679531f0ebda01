-- A job's `start_from`, copied when it is submitted, so that the job it came from may be deleted.
CREATE TABLE starts (
    job_id TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    plan   TEXT NOT NULL -- JSON
);
