-- The files of an upload as they were sent. A part that was not sent is empty.
CREATE TABLE uploads (
    id     TEXT PRIMARY KEY,
    file   BLOB NOT NULL,
    nodes  BLOB NOT NULL,
    points BLOB NOT NULL,
    serve  BLOB NOT NULL
);

-- How an instance was made. Instances that are derived from it share its upload, which goes with the last of them.
CREATE TABLE origins (
    instance_id TEXT PRIMARY KEY REFERENCES instances (id) ON DELETE CASCADE,
    upload_id   TEXT NOT NULL REFERENCES uploads (id),
    recipe      TEXT NOT NULL -- JSON: the settings, and the format if one was named
);
CREATE INDEX origins_by_upload ON origins (upload_id);
