//! The tests of the command and of the files that it reads. They are one program, so that the
//! libraries are linked only once.

mod blocked_output;
mod catalogues;
mod common;
mod compress;
mod configure;
mod decisions;
mod extension;
mod flatzinc;
mod forms;
mod globals;
mod intension;
mod mutation;
mod reading;
mod saved_results;
mod serve;
mod slips;
mod solve;
mod steering;
mod symbols;
