//! The processes below the supervisor. Without Linux's `/proc`, only the tool's process group can be reached.

use std::collections::HashMap;
use std::path::Path;
use std::time::Duration;
use std::{fs, io, thread};

use rustix::process::{Pid, Signal, getpid, kill_process, kill_process_group};

/// Makes this process the parent of every descendant that loses its own.
pub(super) fn adopt_orphans() -> io::Result<()> {
    #[cfg(target_os = "linux")]
    rustix::process::set_child_subreaper(Some(getpid()))?;
    Ok(())
}

/// Kills the tool and its process group. Either may be gone already.
pub(super) fn kill(tool: Pid) {
    _ = kill_process_group(tool, Signal::KILL);
    _ = kill_process(tool, Signal::KILL);
}

/// Kills and reaps descendants until there is none, and returns the CPU time that they took.
pub(super) fn reap_orphans() -> Duration {
    let mut cpu = Duration::ZERO;
    loop {
        // One that may not be killed, being another user's, is not waited for.
        let mut dying = descendants();
        dying.retain(|&pid| kill_process(pid, Signal::KILL).is_ok());
        if dying.is_empty() {
            return cpu;
        }
        thread::sleep(Duration::from_millis(1));
        for pid in dying {
            if let Ok(Some(reaped)) = wait4::try_wait4_pid(pid.as_raw_pid().unsigned_abs()) {
                cpu += reaped.rusage.utime + reaped.rusage.stime;
            }
        }
    }
}

/// The resident memory of all descendants together.
pub(super) fn resident_bytes() -> u64 {
    let pages = |pid: Pid| -> Option<u64> {
        fs::read_to_string(format!("/proc/{}/statm", pid.as_raw_pid())).ok()?.split(' ').nth(1)?.parse().ok()
    };
    descendants().into_iter().filter_map(pages).sum::<u64>() * rustix::param::page_size() as u64
}

fn descendants() -> Vec<Pid> {
    // Not every kernel lists children. Reading every process's parent does the same at a higher cost.
    let mut by_parent = (!Path::new("/proc/thread-self/children").exists()).then(children_by_parent);
    let mut found = Vec::new();
    let mut pending = vec![getpid()];
    while let Some(parent) = pending.pop() {
        let children = match &mut by_parent {
            Some(table) => table.remove(&parent).unwrap_or_default(),
            None => listed_children(parent),
        };
        found.extend(&children);
        pending.extend(children);
    }
    found
}

fn listed_children(parent: Pid) -> Vec<Pid> {
    let threads = fs::read_dir(format!("/proc/{}/task", parent.as_raw_pid())).into_iter().flatten().flatten();
    let lists = threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok());
    lists.collect::<String>().split_whitespace().filter_map(parse_pid).collect()
}

fn children_by_parent() -> HashMap<Pid, Vec<Pid>> {
    let child_and_parent = |entry: fs::DirEntry| {
        let child = parse_pid(entry.file_name().to_str()?)?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        // The line is "pid (name) state parent ...", and the name may hold anything.
        let parent = parse_pid(String::from_utf8_lossy(&stat).rsplit_once(") ")?.1.split(' ').nth(1)?)?;
        Some((child, parent))
    };
    let mut table: HashMap<Pid, Vec<Pid>> = HashMap::new();
    for (child, parent) in fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(child_and_parent) {
        table.entry(parent).or_default().push(child);
    }
    table
}

fn parse_pid(text: &str) -> Option<Pid> {
    Pid::from_raw(text.parse().ok()?)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_child_is_found_with_or_without_the_kernels_lists() {
        let mut child = std::process::Command::new("sleep").arg("60").spawn().unwrap();
        let pid = Pid::from_child(&child);
        let found = (descendants().contains(&pid), children_by_parent()[&getpid()].contains(&pid));
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(found, (true, true));
    }
}
