//! Writing the result files on a thread of its own, while the journal is still being read.

use std::sync::mpsc::{SyncSender, sync_channel};

use piyavskii_results::{Curve, Error, ResultsWriter, Row, TracePoint};

/// How many lines are handed over at a time. It bounds the memory, and keeps hand-overs rare.
const BUNDLE: usize = 2048;

#[expect(
    clippy::large_enum_variant,
    reason = "nearly all entries are runs, which a box would slow"
)]
enum Entry {
    Run(Row, Vec<TracePoint>),
    Curve(Curve),
}

pub(super) struct Scribe {
    sender: SyncSender<Vec<Entry>>,
    bundle: Vec<Entry>,
    lines: usize,
}

impl Scribe {
    pub(super) fn run(&mut self, row: Row, trace: Vec<TracePoint>) {
        self.add(1 + trace.len(), Entry::Run(row, trace));
    }

    pub(super) fn curve(&mut self, curve: Curve) {
        self.add(curve.values.len(), Entry::Curve(curve));
    }

    fn add(&mut self, lines: usize, entry: Entry) {
        self.bundle.push(entry);
        self.lines += lines;
        if self.lines >= BUNDLE {
            self.hand_over();
        }
    }

    fn hand_over(&mut self) {
        self.lines = 0;
        // If the writing thread has failed, `dictate` reports why.
        let _ = self.sender.send(std::mem::take(&mut self.bundle));
    }
}

/// Writes what `speak` gives to the scribe, in order. Returns its result, and the rows.
pub(super) fn dictate<T>(
    writer: &mut ResultsWriter,
    speak: impl FnOnce(&mut Scribe) -> Result<T, Error>,
) -> Result<(T, Vec<Row>), Error> {
    let (sender, receiver) = sync_channel::<Vec<Entry>>(1);
    let write = move || {
        let mut rows = Vec::new();
        for entry in receiver.into_iter().flatten() {
            match entry {
                Entry::Run(row, trace) => writer.run(&row, &trace).map(|()| rows.push(row))?,
                Entry::Curve(curve) => writer.curve(&curve)?,
            }
        }
        Ok(rows)
    };
    std::thread::scope(|scope| {
        let writing = scope.spawn(write);
        let mut scribe = Scribe { sender, bundle: Vec::new(), lines: 0 };
        let spoken = speak(&mut scribe);
        scribe.hand_over();
        drop(scribe);
        let rows = writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok((spoken?, rows?))
    })
}
