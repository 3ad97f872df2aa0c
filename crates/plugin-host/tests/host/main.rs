//! The host against real compilers, libraries and processes.
#![cfg(unix)]

mod build;
mod command;
mod frozen;
mod load;
mod scaffold;
mod shipped;
mod support;
mod worker;
