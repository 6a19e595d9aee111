//! The order of the help: commands by task, and a command's own options first.

use clap::{Arg, Command};

use crate::commands::TASKS;
use crate::source::{BUILD_HEADING, SOURCE_HEADING};

/// What stands for the building options under `-h`.
const FOLDED: &str = "--format, --engine, --max-memory and more; see --help";

/// Rearranges the help of `program`. What it accepts stays the same.
pub(crate) fn arranged(program: Command) -> Command {
    let styles = program.get_styles();
    let (header, literal) = (styles.get_header(), styles.get_literal());
    let mut template = String::from("{about}\n\n{usage-heading} {usage}\n");
    for command in program.get_subcommands() {
        let (name, about) = (command.get_name(), command.get_about().cloned().unwrap_or_default());
        if let Some((_, task)) = TASKS.iter().find(|(first, _)| *first == name) {
            template += &format!("\n{header}{task}:{header:#}\n");
        }
        template += &format!("  {literal}{name:13}{literal:#}{about}\n");
    }
    template += &format!("\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    program.help_template(template).mut_subcommands(own_options_first)
}

fn own_options_first(mut command: Command) -> Command {
    let is_shared =
        |arg: &&Arg| matches!(arg.get_help_heading(), Some(SOURCE_HEADING | BUILD_HEADING));
    let shared = Vec::from_iter(command.get_arguments().filter(is_shared).cloned());
    if shared.is_empty() || command.get_name() == "index" {
        return command;
    }
    for arg in shared {
        // Changing an argument moves it to the end, and headings follow the order of their arguments.
        let is_folded = arg.get_help_heading() == Some(BUILD_HEADING);
        command = command.mut_arg(arg.get_id(), |arg| arg.hide_short_help(is_folded));
    }
    let header = *command.get_styles().get_header();
    let examples = command.get_after_help().cloned().unwrap_or_default();
    command
        .after_help(format!("{header}{BUILD_HEADING}:{header:#} {FOLDED}\n\n{examples}"))
        .after_long_help(examples)
}
