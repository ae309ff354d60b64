//! `completions` and `manual`, which describe the command line and need no data or sign-in.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use follow_sync_core::Result;

use crate::args::{Args, NAME};
use crate::exit::Exit;
use crate::terminal;

pub fn completions(shell: Shell) -> Result<Exit> {
    // The generator panics if its reader goes away, so it writes to memory first.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), NAME, &mut script);
    let mut script = String::from_utf8_lossy(&script).into_owned();
    if shell == Shell::Bash {
        // The generator spells a name with hyphens in two ways, so nothing completes after the first word.
        script = script.replace(&NAME.replace('-', "__subcmd__"), &NAME.replace('-', "__"));
    }
    terminal::stream(|out| Ok(out.write_all(script.as_bytes())))?;
    Ok(Exit::Done)
}

/// One page of roff, with every command in it.
pub fn manual() -> Result<Exit> {
    let mut command = Args::command().disable_help_subcommand(true);
    command.build();
    terminal::stream(|out| Ok(write_manual(&command, out)))?;
    Ok(Exit::Done)
}

fn write_manual(command: &clap::Command, out: &mut dyn Write) -> std::io::Result<()> {
    let page = Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    write_commands(command, out)?;
    writeln!(out, ".SH ENVIRONMENT AND EXIT CODES")?;
    write_verbatim(&command.get_after_help().unwrap_or_default().to_string(), out)
}

fn write_commands(parent: &clap::Command, out: &mut dyn Write) -> std::io::Result<()> {
    for command in parent.get_subcommands().filter(|command| !command.is_hide_set()) {
        writeln!(out, ".SS {}", command.get_bin_name().unwrap_or_default().trim_start_matches(NAME).trim())?;
        write_verbatim(&command.clone().render_help().to_string(), out)?;
        write_commands(command, out)?;
    }
    Ok(())
}

fn write_verbatim(text: &str, out: &mut dyn Write) -> std::io::Result<()> {
    writeln!(out, ".nf")?;
    for line in text.lines() {
        writeln!(out, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))?;
    }
    writeln!(out, ".fi")
}
