//! `scalefit merge`: shards, or runs with different seeds, into one file.

use std::path::PathBuf;

use anyhow::Result;
use scalefit_results::words::count;
use scalefit_results::{Outputs, file_warnings};

use crate::messages::{note, warn};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Run folders or saved files, which are left as they are
    #[arg(required = true, value_name = "DIR")]
    inputs: Vec<PathBuf>,

    /// The folder for the merged run; a run that is there already is merged too
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let merged = scalefit_engine::merge(&args.inputs, &args.out)?;
    warn(&file_warnings(&merged));
    let files =
        if merged.files == 1 { "1 file".into() } else { format!("{} files", count(merged.files as u64)) };
    note(format!("Merged {files} into {}.", args.out.display()));
    let (folder, report) = (args.out.display(), args.out.join(Outputs::REPORT_OF_RUN));
    if report.exists() {
        let report = report.display();
        note(format!(
            "warning: {report} is from before the merge. Renew it: scalefit analyze {folder} --report {report}"
        ));
    }
    Ok(())
}
