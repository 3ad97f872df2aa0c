//! From the journal to the result files, in config order. Only a few traces are in memory at a time.

mod scribe;

use std::fs;
use std::path::Path;

use piyavskii_core::{Guarantee, Halt, Number, Status};
use piyavskii_formula::Certificate;
use piyavskii_results::{
    AtomicFile, Curve, Error, FORMAT_VERSION, ObjectiveInfo, OptimumSource, Results, ResultsWriter,
    Row, Stored, StrategyInfo, file_stem,
};
use piyavskii_strategies::theory;

use self::scribe::Scribe;
use crate::journal::{self, Journal, Listing, Manifest, Reader};
use crate::key::KeyMap;
use crate::shard;
use crate::task::{self, CoverRecord, Findings, RunRecord, StudyRecord};

/// Writes the result files. The manifest stays in the journal as long as anything is missing.
pub(crate) fn collect(
    output: &Path,
    manifest: Manifest,
    journal: &Journal,
) -> Result<Stored, Error> {
    let is_complete = shard::unfinished(&manifest, 1, |key| journal.head(key).is_some()).is_empty();
    let (planned, batch) = (manifest.slots().count(), manifest.batch);
    let mut writer = ResultsWriter::create(output, &batch)?;
    let (objectives, runs) = scribe::dictate(&mut writer, |scribe| {
        let (reader, strategies) = (journal.reader(), &batch.strategies[..]);
        let mut collector = Collector { output, journal, reader, scribe, strategies };
        let listings = manifest.objectives.into_iter();
        listings.map(|listing| collector.objective(listing)).collect::<Result<Vec<_>, _>>()
    })?;
    let missing_runs = (planned - runs.len()) as u64;
    writer.finish(&objectives, missing_runs)?;
    if is_complete {
        Manifest::remove(&journal::folder(output))?;
    }
    let results = Results { format_version: FORMAT_VERSION, batch, objectives, runs, missing_runs };
    Ok(Stored { folder: output.to_owned(), results })
}

struct Collector<'a> {
    output: &'a Path,
    journal: &'a Journal,
    reader: Reader<'a>,
    scribe: &'a mut Scribe,
    strategies: &'a [StrategyInfo],
}

impl Collector<'_> {
    fn objective(&mut self, listing: Listing) -> Result<ObjectiveInfo, Error> {
        let Listing { mut info, study, runs, .. } = listing;
        let (findings, values) = match self.reader.read::<StudyRecord>(study)? {
            Some(study) => (study.findings, study.curve),
            None => Default::default(),
        };
        describe(&mut info, &findings);
        let sign = info.sense.sign();
        let seen = runs.iter().filter_map(|slot| self.journal.head(slot.key)?.value);
        let best = seen.max_by(|left, right| (sign * left).total_cmp(&(sign * right)));
        let (mut covers, mut drawings) = (KeyMap::default(), Vec::new());
        for slot in &runs {
            let Some(mut run) = self.reader.read::<RunRecord>(slot.key)? else { continue };
            if let Some(key) = slot.cover.filter(|key| !covers.contains_key(key)) {
                let mut cover = self.reader.read::<CoverRecord>(key)?.unwrap_or_default();
                drawings.extend(cover.drawing.take());
                let fault = cover.fault.as_ref().filter(|_| findings.fault.is_none());
                note(&mut info, fault.map(|fault| format!("a cover failed: {}", fault.message)));
                covers.insert(key, cover);
            }
            if findings.agree_with(run.row.optimum, run.row.epsilon) {
                run.row.optimum = findings.optimum;
            }
            if let Some(best) = best {
                hold_against(best, &mut run, &mut info, &findings);
            }
            if let Some(key) = slot.cover {
                measure(&mut run.row, &covers[&key]);
            }
            run.row.objective.clone_from(&info.name);
            let strategy = &self.strategies[slot.strategy];
            run.row.strategy.clone_from(&strategy.label);
            if strategy.guarantee == Guarantee::Proven {
                self.certify(&run.row, run.certificate.take())?;
            }
            self.write(run);
        }
        if !values.is_empty() {
            let covers = if info.optimum.is_some() { drawings } else { Vec::new() };
            self.scribe.curve(Curve { objective: info.name.clone(), values, covers });
        }
        Ok(info)
    }

    fn write(&mut self, RunRecord { row, mut trace, .. }: RunRecord) {
        for point in &mut trace {
            if !row.status.keeps_bound() {
                (point.bound, point.delta, point.delta_prime) = (None, None, None);
            } else if row.optimum.is_none() {
                point.delta_prime = None;
            }
        }
        self.scribe.run(row, trace);
    }

    /// Writes the run's certificate, or removes the one that an earlier batch left in its place.
    fn certify(&self, row: &Row, certificate: Option<String>) -> Result<(), Error> {
        let folder = self.output.join("certificates");
        let (objective, strategy) = (file_stem(&row.objective), file_stem(&row.strategy));
        let path = folder.join(format!("{objective}.{strategy}.{:e}.json", row.epsilon));
        if let Some(certificate) = certificate {
            fs::create_dir_all(&folder).map_err(|error| Error::writing(&folder, error))?;
            AtomicFile::write(&path, certificate.as_bytes())
        } else if fs::read_to_string(&path).is_ok_and(|old| Certificate::from_json(&old).is_ok()) {
            fs::remove_file(&path).map_err(|error| Error::writing(&path, error))
        } else {
            Ok(())
        }
    }
}

fn describe(info: &mut ObjectiveInfo, findings: &Findings) {
    (info.optimum, info.optimum_source) = (findings.optimum, findings.source);
    info.optimizer = findings.optimizer();
    info.notes.clone_from(&findings.notes);
    let fault = findings.fault.as_ref();
    note(info, fault.map(|fault| format!("the uncounted checks ended early: {}", fault.message)));
}

/// Adds a note, unless the objective has it or has too many to read.
fn note(info: &mut ObjectiveInfo, note: Option<String>) {
    const MOST_NOTES: usize = 20;
    let is_new = |note: &String| info.notes.len() < MOST_NOTES && !info.notes.contains(note);
    info.notes.extend(note.filter(is_new));
}

/// Holds a run against the `best` value that any run of its objective saw. One strategy may hit a
/// peak that the audit missed, and so refute another's bracket, or the f* that was found.
fn hold_against(best: f64, run: &mut RunRecord, info: &mut ObjectiveInfo, findings: &Findings) {
    let (sign, row) = (info.sense.sign(), &mut run.row);
    let beats =
        |value: f64, leeway| sign * (best - value) > run.slack + 1e-12 * value.abs() + leeway;
    // Rounded samples cannot overrule a proof.
    let refutable = match row.guarantee {
        Guarantee::Oracle => !findings.proven,
        _ => !run.proved,
    };
    if let Some(bound) = row.bound.filter(|&bound| refutable && beats(bound, 0.0)) {
        let culprit = if row.guarantee == Guarantee::Oracle { "optimum" } else { "constant" };
        let message = format!(
            "another run found the value {}, beyond this one's bound {}, so the {culprit} is wrong",
            Number(best),
            Number(bound)
        );
        task::refute(row, Halt::violated(message).into());
    }
    let is_sure = findings.proven && findings.source != Some(OptimumSource::Sampled);
    let leeway = row.epsilon / 100.0;
    if let Some(optimum) = row.optimum.filter(|&optimum| !is_sure && beats(optimum, leeway)) {
        (row.optimum, row.n_c, row.n_hit, row.checks) = (None, None, None, None);
        (info.optimum, info.optimum_source, info.optimizer) = (None, None, None);
        let (optimum, best) = (Number(optimum), Number(best));
        note(info, Some(format!("f* was taken to be {optimum}, but a run found {best}")));
    }
}

/// Adds n_ref, n_min and the propositions that need them.
pub(crate) fn measure(row: &mut Row, cover: &CoverRecord) {
    if row.optimum.is_none() || !row.status.keeps_bound() {
        return;
    }
    (row.n_ref, row.n_min) = (cover.n_ref, cover.n_min);
    let (Some(checks), Some(n_ref)) = (&mut row.checks, cover.n_ref) else { return };
    checks.n_c_limit = row.n_c.and_then(|n_c| task::stored(theory::n_c_limit(n_c, n_ref)));
    if row.status == Status::Solved {
        checks.n_b_limit = task::stored(theory::n_b_limit(row.evaluations, n_ref));
    }
    (checks.n_ref_upper, checks.n_ref_lower) = (cover.n_ref_upper, cover.n_ref_lower);
    checks.n_ref_estimate = cover.n_ref_estimate;
}
