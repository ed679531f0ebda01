//! The files and settings that instances were made from, which are kept so that others can be derived.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sqlx::{AnyConnection, FromRow};

use super::{Result, Store, from_json, new_id, to_json};

/// A part that was not sent is empty.
#[derive(Default, FromRow)]
pub struct Files {
    pub file: Vec<u8>,
    pub nodes: Vec<u8>,
    pub points: Vec<u8>,
    pub serve: Vec<u8>,
}

/// How the files were read.
#[derive(Default, Serialize, Deserialize)]
pub struct Recipe {
    /// With those of the query string.
    pub settings: Map<String, Value>,
    pub format: Option<String>,
}

pub enum Upload {
    New(Files),
    /// The id of one that is stored already.
    Kept(String),
}

pub struct Origin {
    pub upload: Upload,
    pub recipe: Recipe,
}

/// An instance's origin, without the files themselves.
pub struct KeptOrigin {
    pub upload_id: String,
    pub recipe: Recipe,
    /// The size of each file, in the order of the fields of `Files`.
    pub bytes: [usize; 4],
}

impl Origin {
    /// About how much storing it sends.
    pub(super) fn bytes(&self) -> usize {
        match &self.upload {
            Upload::New(files) => {
                files.file.len() + files.nodes.len() + files.points.len() + files.serve.len()
            }
            Upload::Kept(_) => 0,
        }
    }

    pub(super) async fn insert(self, connection: &mut AnyConnection, instance_id: &str) -> Result<()> {
        let upload_id = match self.upload {
            Upload::Kept(id) => id,
            Upload::New(Files { file, nodes, points, serve }) => {
                let id = new_id();
                let query = sqlx::query(
                    "INSERT INTO uploads (id, file, nodes, points, serve) VALUES ($1, $2, $3, $4, $5)",
                );
                query
                    .bind(&id)
                    .bind(file)
                    .bind(nodes)
                    .bind(points)
                    .bind(serve)
                    .execute(&mut *connection)
                    .await?;
                id
            }
        };

        let query = sqlx::query("INSERT INTO origins (instance_id, upload_id, recipe) VALUES ($1, $2, $3)");
        query
            .bind(instance_id)
            .bind(upload_id)
            .bind(to_json(&self.recipe)?)
            .execute(connection)
            .await
            .map(drop)
    }
}

impl Store {
    /// `None` for an instance that came inside a job, or before uploads were kept. The caller checks whose it is.
    pub async fn origin(&self, instance_id: &str) -> Result<Option<KeptOrigin>> {
        let query = "SELECT upload_id, recipe, CAST(length(file) AS BIGINT), CAST(length(nodes) AS BIGINT),
                         CAST(length(points) AS BIGINT), CAST(length(serve) AS BIGINT)
                     FROM origins JOIN uploads ON uploads.id = upload_id WHERE instance_id = $1";
        let query = sqlx::query_as(query).bind(instance_id);
        let row: Option<(String, String, i64, i64, i64, i64)> =
            self.call(async { query.fetch_optional(&mut *self.connection().await?).await }).await?;

        let Some((upload_id, recipe, file, nodes, points, serve)) = row else { return Ok(None) };
        let bytes = [file, nodes, points, serve].map(|bytes| bytes as usize);
        Ok(Some(KeptOrigin { upload_id, recipe: from_json(&recipe)?, bytes }))
    }

    /// `None` if the last of its instances was deleted meanwhile.
    pub async fn load_files(&self, origin: &KeptOrigin) -> Result<Option<Files>> {
        let query = sqlx::query_as("SELECT file, nodes, points, serve FROM uploads WHERE id = $1")
            .bind(&origin.upload_id);
        self.transfer(origin.bytes.iter().sum(), async {
            query.fetch_optional(&mut *self.connection().await?).await
        })
        .await
    }

    pub(super) async fn purge_uploads(&self) -> Result<()> {
        let query =
            "DELETE FROM uploads WHERE NOT EXISTS (SELECT 1 FROM origins WHERE upload_id = uploads.id)";
        self.execute(sqlx::query(query)).await.map(drop)
    }
}
