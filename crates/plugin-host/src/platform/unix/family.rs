//! A child process with its descendants, none of which outlives this process.
//!
//! The child runs in a process group of its own, out of reach of the terminal's Ctrl-C. The group's
//! leader is a guardian: a shell that waits on a pipe from this process, the lifeline. A line on
//! the pipe or its closing, which even `kill -9` causes, makes the guardian kill the group. That
//! needs nothing from a child that hangs, and does not depend on which thread started it.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

/// The first line on the lifeline is the child's id. Where /proc lists children, the guardian also
/// follows them out of the group, and ends any group that they lead. It stops each before it kills
/// any, so that none can start more or lose its parent meanwhile.
const GUARDIAN: &str = r#"trap '' HUP INT QUIT TERM TSTP TTIN TTOU
find_all() {
    kill -s STOP "$1" && found="$1 -$1 $found"
    for list in /proc/"$1"/task/*/children; do
        children=; read -r children < "$list"
        for next in $children; do find_all "$next"; done
    done
}
read -r child && { read -r _; find_all "$child"; kill -s KILL -- $found; }
kill -s KILL 0"#;

const SHORTEST_NAP: Duration = Duration::from_micros(100);
const LONGEST_NAP: Duration = Duration::from_millis(10);

pub(crate) struct Family {
    pub(super) child: Child,
    /// Until it is reaped, no other group can get its id.
    pub(super) guardian: Child,
    lifeline: ChildStdin,
    status: Option<ExitStatus>,
}

impl Family {
    /// Takes the command, so that the child's ends of its pipes are closed in this process.
    pub(crate) fn spawn(mut command: Command) -> io::Result<Self> {
        let mut guardian = Command::new("/bin/sh")
            .args(["-c", GUARDIAN, "guardian"])
            .env_clear()
            .current_dir("/")
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        let child =
            command.process_group(guardian.id().cast_signed()).spawn().inspect_err(|_| {
                let _ = guardian.wait();
            })?;
        let lifeline = guardian.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let family = Self { child, guardian, lifeline, status: None };
        (&family.lifeline).write_all(format!("{}\n", family.child.id()).as_bytes())?;
        Ok(family)
    }

    /// How the child ended, if it does so within `wait`. The rest of its group is then killed.
    pub(crate) fn wait(&mut self, wait: Duration) -> Option<ExitStatus> {
        let started = Instant::now();
        while self.status.is_none() {
            if let Ok(Some(status)) = self.child.try_wait() {
                // The child's id is free for reuse now, so the guardian must not act on it.
                self.signal_group(libc::SIGKILL);
                let _ = self.guardian.wait();
                self.status = Some(status);
            } else if started.elapsed() >= wait {
                break;
            } else {
                thread::sleep((started.elapsed() / 4).clamp(SHORTEST_NAP, LONGEST_NAP));
            }
        }
        self.status
    }

    pub(crate) fn kill(&mut self) {
        if self.status.is_some() {
            return;
        }
        // This fails only if the guardian has done its work already.
        let _ = self.lifeline.write_all(b"\n");
        if self.wait(Duration::from_millis(250)).is_none() {
            // The guardian itself has been stopped or killed.
            self.signal_group(libc::SIGKILL);
            let _ = self.child.kill();
            self.wait(Duration::from_millis(250));
        }
    }

    fn signal_group(&self, signal: libc::c_int) {
        // SAFETY: It touches no memory, and the guardian is not yet reaped, so the group is ours.
        unsafe { libc::killpg(self.guardian.id().cast_signed(), signal) };
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        self.kill();
    }
}
