-- The files of an upload as they were sent. A part that was not sent is empty.
CREATE TABLE uploads (
    id     TEXT COLLATE "C" PRIMARY KEY,
    file   BYTEA NOT NULL,
    nodes  BYTEA NOT NULL,
    points BYTEA NOT NULL,
    serve  BYTEA NOT NULL
);

-- How an instance was made. Instances that are derived from it share its upload, which goes with the last of them.
CREATE TABLE origins (
    instance_id TEXT COLLATE "C" PRIMARY KEY REFERENCES instances (id) ON DELETE CASCADE,
    upload_id   TEXT COLLATE "C" NOT NULL REFERENCES uploads (id),
    recipe      TEXT NOT NULL -- JSON: the settings, and the format if one was named
);
CREATE INDEX origins_by_upload ON origins (upload_id);
