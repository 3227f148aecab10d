//! The flags that say how a campaign runs. None of them changes its samples.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use scalefit_engine::{Campaign, Shard, limits};

use crate::cluster::Environment;
use crate::messages::command_line;

#[derive(clap::Args)]
pub(crate) struct RunFlags {
    /// The folder to save in; an unfinished run there is resumed [default: runs/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// The number of threads [default: the CPUs that the job was given]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=limits::MAX_THREADS as i64))]
    threads: Option<u16>,

    /// Save and stop after this long: 90s, 2h, 1h30m or [D-]HH:MM:SS
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,

    /// The longest time between checkpoints [default: 1m]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    checkpoint_interval: Option<Duration>,

    /// Draw share I of N, counting from 0; `auto` asks the scheduler or MPI; `auto/N` is an array's index modulo N
    #[arg(long, value_name = "I/N|auto", value_parser = shard)]
    shard: Option<Shard>,

    /// Print the results as JSON
    #[arg(long)]
    json: bool,
}

impl RunFlags {
    pub fn conduct(self, mut campaign: Campaign, default_folder: &Path) -> Result<()> {
        campaign = campaign.command(command_line());
        if let Some(threads) = self.threads {
            campaign = campaign.threads(threads.into());
        }
        if let Some(time_limit) = self.time_limit {
            campaign = campaign.time_limit(time_limit);
        }
        if let Some(interval) = self.checkpoint_interval {
            campaign = campaign.checkpoint_interval(interval);
        }
        if let Some(shard) = self.shard {
            campaign = campaign.shard(shard);
        }
        super::conduct(campaign, self.out.as_deref().unwrap_or(default_folder), self.json)
    }
}

pub(crate) fn shard(text: &str) -> Result<Shard> {
    let tasks = match text.to_ascii_lowercase().as_str() {
        "auto" => None,
        other if let Some(tasks) = other.strip_prefix("auto/") => {
            Some(tasks.parse().ok().context("in auto/N, give the number of tasks as N, such as auto/16")?)
        }
        _ => return Ok(text.parse()?),
    };
    Environment::of_this_process().shard(tasks)
}

pub(crate) fn duration(text: &str) -> Result<Duration, &'static str> {
    // Slurm reads a bare 30 as minutes and 30:00 as MM:SS, where others read seconds and HH:MM.
    let time = clock_time(text).or_else(|| humantime::parse_duration(text).ok());
    time.filter(|time| !time.is_zero())
        .ok_or("give a time above zero with its unit, like 90s, 2h or 1h30m, or as [D-]HH:MM:SS")
}

fn clock_time(text: &str) -> Option<Duration> {
    let (days, time) = text.split_once('-').unwrap_or(("0", text));
    let parts: Vec<u32> =
        [days].into_iter().chain(time.split(':')).map(|n| n.parse().ok()).collect::<Option<_>>()?;
    let [days, hours, minutes, seconds] = <[u32; 4]>::try_from(parts).ok()?.map(u64::from);
    Some(Duration::from_secs(((days * 24 + hours) * 60 + minutes) * 60 + seconds))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_as_people_and_slurm_write_them() {
        for (text, seconds) in
            [("90s", 90), ("1h30m", 5400), ("1.5h", 5400), ("01:30:00", 5400), ("2-00:00:01", 172_801)]
        {
            assert_eq!(duration(text), Ok(Duration::from_secs(seconds)), "{text}");
        }
        for text in ["30", "30:00", "0s", "-1h", "soon", ""] {
            assert!(duration(text).is_err(), "{text}");
        }
    }
}
