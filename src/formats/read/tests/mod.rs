mod benchmarks;
mod fleets;
mod limits;
mod maps;
mod tables;
