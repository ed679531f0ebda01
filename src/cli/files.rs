//! Reading and writing the files that commands name, with `-` for the standard streams.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::Failure;

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let result =
        if path == "-" { io::stdin().read_to_end(&mut bytes).map(|_| bytes) } else { std::fs::read(path) };
    result.map_err(|error| format!("cannot read {}: {error}; check the path", path.display()).into())
}

/// Says which file the faults are in.
pub fn in_file(path: &Path) -> impl Fn(crate::model::Faults) -> Failure {
    move |faults| format!("{} cannot be used:\n{faults}", path.display()).into()
}

/// Where a result goes. Opening it first finds a bad path before the work is done, and an existing file
/// keeps its content until there is something to replace it with.
pub struct Output {
    path: PathBuf,
    /// Whether opening made the file, and nothing was written since.
    is_placeholder: bool,
}

impl Output {
    pub fn open(path: &Path) -> Result<Self, Failure> {
        let output = Self { path: path.into(), is_placeholder: path != "-" && !path.exists() };
        if path != "-" {
            std::fs::File::options()
                .append(true)
                .create(true)
                .open(path)
                .map_err(|error| output.failure(&error))?;
        }
        Ok(output)
    }

    pub fn write(mut self, text: &str) -> Result<(), Failure> {
        self.is_placeholder = false;
        let write_to = |target: &mut dyn Write| writeln!(target, "{}", text.trim_end());
        let result = if self.path == Path::new("-") {
            write_to(&mut io::stdout())
        } else {
            std::fs::File::create(&self.path).and_then(|mut file| write_to(&mut file))
        };
        match result {
            // The reader of a pipe, such as `head`, has had enough.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(self.failure(&error)),
            _ => Ok(()),
        }
    }

    fn failure(&self, error: &io::Error) -> Failure {
        format!("cannot write {}: {error}; choose another path", self.path.display()).into()
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if self.is_placeholder {
            let _ = std::fs::remove_file(&self.path);
        }
    }
}
