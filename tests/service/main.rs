//! Runs the real binary, as a command and as a service.

mod access;
mod app;
mod bench;
mod bounds;
mod cli;
mod database;
mod districts;
mod events;
#[cfg(unix)]
mod faults;
mod fleets;
mod handouts;
mod instances;
mod jobs;
mod kubernetes;
mod limits;
mod maps;
mod monitoring;
mod objectives;
mod origins;
mod outages;
mod proxy;
mod webhooks;
