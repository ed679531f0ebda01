//! How the budget is spent: which coolings run, in which order, and from which solutions.

mod cool;
mod cooling;
mod crossover;
mod fit;
mod fleet;
mod front;
mod outline;
mod population;
mod team;
