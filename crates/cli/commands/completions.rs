//! `scalefit completions`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The shell to write the script for
    shell: Shell,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    // The generator panics on a failed write, so it gets a buffer that cannot fail.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Cli::command(), "scalefit", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
