//! These folders are embedded in the binary, so a new file in one must trigger a build.

fn main() {
    for folder in ["examples", "migrations", "web"] {
        println!("cargo:rerun-if-changed={folder}");
    }
}
