//! The flag of every command that writes a file of the user's choosing.

use std::path::{Path, PathBuf};

use scalefit_results::Outputs;

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(crate) struct Force {
    /// Replace a file even if it is no earlier output of this kind; an input is never replaced
    #[arg(long)]
    force: bool,
}

impl Force {
    /// The outputs of a command with these inputs, of which `-` is whatever file stdin comes from.
    pub fn outputs(&self, inputs: &[PathBuf]) -> Outputs {
        let paths =
            inputs.iter().map(|path| if path == Path::new("-") { Path::new("/dev/stdin") } else { path });
        paths.fold(Outputs::default(), Outputs::sparing).force(self.force)
    }
}
