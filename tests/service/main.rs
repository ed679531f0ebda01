//! Runs the real binary, as a command and as a service.

mod app;
mod bench;
mod cli;
mod database;
mod events;
mod instances;
mod jobs;
mod objectives;
