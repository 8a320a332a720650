//! The integration tests: one binary, with a module for each topic.
mod bench;
mod calibration;
mod corruptions;
mod endings;
mod experiments;
mod formats;
mod frames;
mod harness;
mod library;
mod limits;
mod opengl;
mod probes;
mod reports;
mod run;
mod scene;
mod sweeps;
mod traces;
