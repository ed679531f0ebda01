//! The flags that say where a plan is written, and in which format.

use std::path::PathBuf;

use itertools::Itertools;

use super::Failure;
use crate::formats::{ExportChoices, PlanFormat, choices};

#[derive(clap::Args)]
pub struct OutputFlags {
    /// The plan's format [default: by the output's extension, or json]
    #[arg(long, ignore_case = true, value_parser = choices::<PlanFormat>().into_iter().map(|(name, _)| name).collect::<Vec<_>>())]
    format: Option<String>,
    /// Where to write the plan; - is standard output
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    pub output: PathBuf,
    /// Add each route's district as a polygon to a geojson or svg plan
    #[arg(long)]
    districts: bool,
    /// Mark a csv plan as UTF-8, so that Excel shows its accents
    #[arg(long)]
    excel: bool,
}

/// Extensions of formats that we do not write. A JSON file of such a name would not open.
const OTHER_FORMATS: &[&str] = &[
    "pdf", "xlsx", "xls", "ods", "tsv", "doc", "docx", "htm", "xml", "kml", "kmz", "shp", "gpkg", "dxf",
    "png", "jpg", "jpeg", "zip", "gz",
];

impl OutputFlags {
    /// Fails if the other flags do not suit the format.
    pub fn format(&self) -> Result<PlanFormat, Failure> {
        let format = self.named_format()?;
        self.choices().check_format(format).map_err(|fault| {
            let flag = fault.pointer.as_deref().unwrap_or_default().trim_start_matches('/');
            format!("--{flag}: {}; {}", fault.cause, fault.remedy)
        })?;
        Ok(format)
    }

    pub fn choices(&self) -> ExportChoices {
        ExportChoices { districts: self.districts, for_excel: self.excel, ..ExportChoices::default() }
    }

    /// The format that `--format` names, or else the output's extension.
    fn named_format(&self) -> Result<PlanFormat, Failure> {
        let extension = self.output.extension().map(|extension| extension.to_string_lossy());
        let Some(asked) = self.format.as_deref().or(extension.as_deref()) else {
            return Ok(PlanFormat::Json);
        };

        for (name, format) in choices::<PlanFormat>() {
            if asked.eq_ignore_ascii_case(name) {
                return Ok(format);
            }
        }

        // A name such as plan.tmp promises no format, and scripts rely on getting JSON there.
        let path = self.output.display();
        if !OTHER_FORMATS.iter().any(|other| asked.eq_ignore_ascii_case(other)) {
            eprintln!("warning: .{asked} names no format, so {path} will be JSON; --format chooses another");
            return Ok(PlanFormat::Json);
        }

        let names = choices::<PlanFormat>().iter().map(|(name, _)| name).join(", ");
        Err(format!(
            "--output: {path} has the unknown extension .{asked}; use one of: {names}, or give --format"
        )
        .into())
    }
}
