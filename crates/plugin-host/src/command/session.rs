//! One life of an outside program, and the diagnosis of each way in which it can go wrong.

use std::io::{self, BufReader, PipeReader, PipeWriter, Write};
use std::path::Path;
use std::process::Command;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use piyavskii_core::{Halt, Number};

use super::answer::{parse, quote};
use crate::Error;
use crate::platform::{Family, describe_exit, input_is_unread};
use crate::tail::{Tail, read_line};

/// Far more than any number needs.
const LINE_BYTES: u64 = 4096;
/// How often a silent program is looked at.
const PULSE: Duration = Duration::from_millis(200);
/// How long a program may take to exit once its input or its output is closed.
const GRACE: Duration = Duration::from_millis(500);
/// The first answers are followed by a pause, in which a surplus line can show itself.
const PROBATION: (u64, Duration) = (2, Duration::from_millis(10));
/// After so long with no first answer, the log hints at the usual cause.
const LONG_SILENCE: Duration = Duration::from_secs(30);

const FLUSH: &str = "flush standard output after each line, as with print(y, flush=True) in \
                     Python or fflush(stdout) in C";

enum Fault {
    Garbage(String),
    /// A line that no x asked for. Every later answer would belong to the wrong x.
    Surplus(Vec<u8>),
    Ended,
    /// It waits for input, and has not answered.
    Withheld,
    Late,
}

pub(super) struct Session {
    name: String,
    family: Family,
    /// `None` once it is closed.
    input: Option<PipeWriter>,
    output: PipeReader,
    lines: Receiver<Vec<u8>>,
    errors: Tail,
    answers: u64,
}

impl Session {
    pub(super) fn start(program: &Path, argv: &[String], folder: &Path) -> Result<Self, Error> {
        let name = quote(argv.join(" ").as_bytes());
        let start = || {
            let ((stdin, input), (output, stdout)) = (io::pipe()?, io::pipe()?);
            let (errors, stderr) = io::pipe()?;
            let mut command = Command::new(program);
            command.args(&argv[1..]).current_dir(folder).stdin(stdin).stdout(stdout).stderr(stderr);
            let family = Family::spawn(command)?;
            let lines = follow_lines(output.try_clone()?)?;
            let errors = Tail::follow(errors, name.clone())?;
            Ok(Self { name, family, input: Some(input), output, lines, errors, answers: 0 })
        };
        start().map_err(Error::io("start", program))
    }

    /// After an error the program is dead.
    pub(super) fn ask(&mut self, x: f64, deadline: Option<Instant>) -> Result<f64, Halt> {
        self.exchange(x, deadline).map_err(|fault| self.diagnose(fault, x))
    }

    /// Lets the program see the end of its input and exit by itself.
    pub(super) fn finish(mut self) {
        self.input = None;
        self.family.wait(GRACE);
    }

    fn exchange(&mut self, x: f64, deadline: Option<Instant>) -> Result<f64, Fault> {
        // A line from before the first x is judged as its answer, so a banner is always garbage.
        if self.answers > 0 {
            self.expect_silence(Duration::ZERO)?;
        }
        if let Some(input) = &mut self.input {
            // If it has closed its input, what it printed and how it ends say more than this error.
            let _ = input.write_all(format!("{}\n", Number(x)).as_bytes());
        }
        let line = self.next_line(deadline)?;
        let value = parse(&line).map_err(Fault::Garbage)?;
        // A number that was cut short still reads as a number, but as the wrong one.
        if !line.ends_with(b"\n") {
            let endless = line.len() as u64 == LINE_BYTES;
            let what = format!("{}, which is longer than any number", quote(&line));
            return Err(if endless { Fault::Garbage(what) } else { Fault::Ended });
        }
        if self.input.as_ref().is_some_and(input_is_unread) {
            return Err(Fault::Surplus(line));
        }
        self.answers += 1;
        self.expect_silence(if self.answers <= PROBATION.0 {
            PROBATION.1
        } else {
            Duration::ZERO
        })?;
        Ok(value)
    }

    fn expect_silence(&self, wait: Duration) -> Result<(), Fault> {
        self.lines.recv_timeout(wait).map_or(Ok(()), |line| Err(Fault::Surplus(line)))
    }

    fn next_line(&mut self, deadline: Option<Instant>) -> Result<Vec<u8>, Fault> {
        let mut hint_at = (self.answers == 0).then(|| Instant::now() + LONG_SILENCE);
        // A finding counts only after one more wait, in which a line on its way can arrive.
        let mut finding = None;
        loop {
            let left = deadline.map(|end| end.saturating_duration_since(Instant::now()));
            match self.lines.recv_timeout(left.map_or(PULSE, |left| left.min(PULSE))) {
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Disconnected) => return Err(Fault::Ended),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Some(fault) = finding {
                return Err(fault);
            }
            if self.family.wait(Duration::ZERO).is_some() {
                finding = Some(Fault::Ended);
            } else if self.waits_for_input() {
                finding = Some(Fault::Withheld);
            } else if deadline.is_some_and(|end| end <= Instant::now()) {
                return Err(Fault::Late);
            } else if hint_at.take_if(|time| *time <= Instant::now()).is_some() {
                tracing::warn!(
                    "{} has not answered yet; if it is not just slow, {FLUSH}",
                    self.name
                );
            }
        }
    }

    fn waits_for_input(&self) -> bool {
        self.input.as_ref().is_some_and(|input| self.family.waits_for(input, &self.output))
    }

    fn diagnose(&mut self, fault: Fault, x: f64) -> Halt {
        let x = Number(x);
        let (halt, cause): (fn(String) -> Halt, _) = match fault {
            Fault::Garbage(what) => (Halt::undefined, format!("answered x = {x} with {what}")),
            Fault::Surplus(line) => (
                Halt::undefined,
                format!(
                    "printed a line that was not asked for, {}, around x = {x}: print exactly one \
                     line for each x, and all else on standard error",
                    quote(&line),
                ),
            ),
            Fault::Ended => (Halt::crashed, self.explain_ending(x)),
            Fault::Withheld => (Halt::timeout, self.explain_withholding(x)),
            Fault::Late if self.answers == 0 => (
                Halt::timeout,
                format!("had not answered x = {x} at the time limit; if it is not slow, {FLUSH}"),
            ),
            Fault::Late => (Halt::timeout, format!("had not answered x = {x} at the time limit")),
        };
        self.family.kill();
        halt(format!("{} {cause}{}", self.name, self.errors.last_words("standard error")))
    }

    fn explain_ending(&mut self, x: Number) -> String {
        let Some(status) = self.family.wait(4 * GRACE) else {
            return format!("closed its standard output before it answered x = {x}");
        };
        let remedy = ": it must keep running, and answer each line until its input ends";
        let remedy = if status.success() { remedy } else { "" };
        format!("{} before it answered x = {x}{remedy}", describe_exit(status))
    }

    /// Closing its input makes a program write out what it has held back.
    fn explain_withholding(&mut self, x: Number) -> String {
        self.input = None;
        let remedy = match self.lines.recv_timeout(GRACE) {
            Ok(line) if !line.ends_with(b"\n") => {
                format!("its answer {} has no newline; end each line, and {FLUSH}", quote(&line))
            }
            Ok(_) => format!(
                "the answer came only once its input was closed, so its output is unflushed or it \
                 reads ahead; read one line at a time, and {FLUSH}"
            ),
            Err(_) => format!("its output is unflushed or missing; print f(x), and {FLUSH}"),
        };
        format!("read x = {x} and waits for more input without having answered: {remedy}")
    }
}

/// The lines that are not blank. The channel is short, so a flood waits in the pipe.
fn follow_lines(output: PipeReader) -> io::Result<Receiver<Vec<u8>>> {
    let (sender, lines) = sync_channel(4);
    thread::Builder::new().name("command output".into()).spawn(move || {
        let mut output = BufReader::new(output);
        while let Some(line) = read_line(&mut output, LINE_BYTES) {
            if !line.trim_ascii().is_empty() && sender.send(line).is_err() {
                break;
            }
        }
    })?;
    Ok(lines)
}
