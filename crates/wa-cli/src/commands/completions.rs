use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::{Cli, write};

const EXAMPLES: &str = "\
Examples:
  wa completions bash > ~/.local/share/bash-completion/completions/wa
  wa completions fish > ~/.config/fish/completions/wa.fish";

/// Print a shell's completion script
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Completions {
    /// The shell to complete for
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "wa", &mut script);
        write::print(script)
    }
}
