//! The integration tests: one binary, with a module for each topic.
mod bench;
mod endings;
mod experiments;
mod opengl;
mod probes;
mod reports;
mod run;
mod scene;
mod sweeps;
