mod benchmarks;
mod fleets;
mod layers;
mod limits;
mod maps;
mod meaning;
mod route_tables;
mod tables;
