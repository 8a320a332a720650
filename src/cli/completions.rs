//! `fillrate completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{CommandLine, terminal};
use crate::error::Result;

/// Print a script that completes fillrate's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  fillrate completions bash > ~/.local/share/bash-completion/completions/fillrate
  fillrate completions fish > ~/.config/fish/completions/fillrate.fish")]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "fillrate", &mut script);
    terminal::print(String::from_utf8_lossy(&script))
}
