mod benchmarks;
mod limits;
mod maps;
mod tables;
