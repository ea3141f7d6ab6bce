//! Runs the steps of the tests side by side. Each is a process of its own, whose output is shown whole once it ends.

use crate::shell::{command, say, target};
use anyhow::{Context, Result, bail};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;
use std::time::Instant;

/// So many lines of a failed step's output are repeated at the end.
const TAIL: usize = 40;

pub struct Step {
    pub name: &'static str,
    /// The steps that must have passed, all earlier in the list.
    pub needs: &'static [&'static str],
    /// An urgent step starts as soon as it can. The others take turns, with what time the urgent ones leave.
    pub is_urgent: bool,
    pub run: fn() -> Result<()>,
}

struct Ending {
    name: &'static str,
    has_passed: bool,
    seconds: u64,
}

/// Runs the named steps and all that they need. A failure holds back only the steps that need the failed one.
pub fn run(all: &[Step], names: &[&str]) -> Result<()> {
    let program = std::env::current_exe()?;
    fs::create_dir_all(target().join("logs"))?;
    let steps = with_needs(all, names);
    let endings = schedule(&steps, thread::available_parallelism()?.get(), |step| {
        say(&format!("{} has started, and writes to {}", step.name, log(step.name).display()));
        let outcome = in_own_process(&program, step);
        let verdict = outcome.as_ref().map_or_else(|error| format!("FAILED: {error:#}"), |()| "passed".into());
        say(&format!("Output of {0}\n{1}\n==> {0} {verdict}", step.name, output(step.name)));
        outcome.is_ok()
    });

    say("Steps, with the seconds from start to end");
    for Step { name, .. } in steps {
        match endings.iter().find(|ending| ending.name == *name) {
            Some(Ending { has_passed: true, seconds, .. }) => eprintln!("{name:14}passed {seconds:4}"),
            Some(Ending { seconds, .. }) => eprintln!("{name:14}FAILED {seconds:4}"),
            None => eprintln!("{name:14}not run"),
        }
    }
    let failed: Vec<&str> = endings.iter().filter(|ending| !ending.has_passed).map(|ending| ending.name).collect();
    for name in &failed {
        let output = output(name);
        let lines: Vec<&str> = output.lines().collect();
        say(&format!("The end of {}\n{}", log(name).display(), lines[lines.len().saturating_sub(TAIL)..].join("\n")));
    }
    if !failed.is_empty() {
        bail!("these steps failed: {}", failed.join(", "));
    }
    Ok(())
}

fn log(name: &str) -> PathBuf {
    target().join(format!("logs/{name}.log"))
}

fn output(name: &str) -> String {
    String::from_utf8_lossy(&fs::read(log(name)).unwrap_or_default()).into_owned()
}

fn in_own_process(program: &Path, step: &Step) -> Result<()> {
    let mut process = command(program, "");
    if !step.is_urgent && cfg!(unix) {
        process = command("nice", "-n 10");
        process.arg(program);
    }
    let log = File::create(log(step.name))?;
    process.args(["step", step.name]).stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
    match process.status().context("it cannot be started")? {
        status if status.success() => Ok(()),
        status => bail!("{status}"),
    }
}

fn with_needs<'a>(all: &'a [Step], names: &[&str]) -> Vec<&'a Step> {
    let mut wanted = names.to_vec();
    for step in all.iter().rev() {
        if wanted.contains(&step.name) {
            wanted.extend(step.needs);
        }
    }
    all.iter().filter(|step| wanted.contains(&step.name)).collect()
}

/// Calls `passes` for each step whose needs have passed, and for at most `turns` at a time that are not urgent.
fn schedule(steps: &[&Step], mut turns: usize, passes: impl Fn(&Step) -> bool + Sync) -> Vec<Ending> {
    let mut waiting = steps.to_vec();
    let mut endings: Vec<Ending> = Vec::new();
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        loop {
            let has_passed = |name: &&str| endings.iter().any(|ending| ending.name == *name && ending.has_passed);
            waiting.retain(|&step| {
                if !step.needs.iter().all(has_passed) || (!step.is_urgent && turns == 0) {
                    return true;
                }
                turns -= usize::from(!step.is_urgent);
                let (sender, passes, start) = (sender.clone(), &passes, Instant::now());
                scope.spawn(move || sender.send((step, passes(step), start.elapsed().as_secs())));
                false
            });
            if waiting.len() + endings.len() == steps.len() {
                return;
            }
            let (step, has_passed, seconds) = receiver.recv().expect("this thread holds a sender");
            turns += usize::from(!step.is_urgent);
            endings.push(Ending { name: step.name, has_passed, seconds });
        }
    });
    endings
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn step(name: &'static str, needs: &'static [&'static str]) -> Step {
        Step { name, needs, is_urgent: false, run: || Ok(()) }
    }

    const ALL: [Step; 4] = [step("tool", &[]), step("build", &["tool"]), step("test", &["build"]), step("lint", &[])];

    fn endings(names: &[&str], failing: &str) -> Vec<(&'static str, bool)> {
        let endings = schedule(&with_needs(&ALL, names), 1, |step| step.name != failing);
        endings.iter().map(|ending| (ending.name, ending.has_passed)).collect()
    }

    #[test]
    fn a_step_follows_all_that_it_needs() {
        assert_eq!(endings(&["test"], ""), [("tool", true), ("build", true), ("test", true)]);
    }

    #[test]
    fn a_failure_holds_back_only_what_needs_it() {
        assert_eq!(endings(&["test", "lint"], "build"), [("tool", true), ("build", false), ("lint", true)]);
    }
}
