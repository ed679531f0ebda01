//! The routes that good solutions have had, and cheaper solutions made of them. A crossover mixes two solutions;
//! this mixes all that were seen. Choosing the cheapest routes that serve each task once is set partitioning.

mod cover;
mod prices;
mod recombine;
mod routes;

pub use recombine::Recombiner;
pub use routes::Pool;
