//! A plan's finishing script: it runs on the extended image as under `retro`, and what it saves is
//! the stage's image.
//!
//! The runtime does this in every stage, and no RETRO tool. Its world is closed but for one folder,
//! so that the image is still a function of files that the records name.

mod folder;
mod printed;
mod trail;

use anyhow::{Context, Result, anyhow, bail};
use nga_engine::Engine;
use nga_host::{Image, Limits};
use retro_runtime::Place;
use retro_runtime::internal::{
    Blueprint, Ended, Environment, Form, PlainOutput, Program, Report, Session, Setup, Status,
    Topic, World,
};
use retro_source::extend::Growth;
use retro_source::plan::{Finish, Plan};
use retro_source::unu::Fences;
use retro_source::{Diagnostic, Dialect, ImageFile, Severity};

pub use folder::FileRead;
use folder::{Ledger, WatchedFolder};
use printed::Printed;
use trail::FinishTrail;

/// How many bundles a script may run, unless its plan says otherwise.
const FUEL: u64 = 1_000_000_000;

/// The machine that a finishing script runs on.
#[derive(Clone, Copy, Debug)]
pub struct Finisher {
    /// What runs it. In stage0 that is the plain machine.
    pub engine: Engine,
    /// The size of its memory, in cells.
    pub memory: usize,
    /// Whether an unknown word is only noted, in [`Finished::unknown`].
    pub keep_going: bool,
}

/// What a finishing script did.
#[derive(Debug)]
pub struct Finished {
    /// The image that it saved last.
    pub image: Image,
    /// The files that it read, itself first.
    pub files: Vec<FileRead>,
    /// What it printed, and then the warnings about it.
    pub remarks: Vec<String>,
    /// The unknown words that were passed over.
    pub unknown: Vec<Diagnostic>,
    /// Which line of those files laid which cells down, by rising address.
    pub growth: Vec<Growth>,
    /// Likewise, the newest header after each token that made any.
    pub headers: Vec<Growth>,
}

impl Finisher {
    /// Runs a plan's finishing script on the image that has been extended. A plan without one gives
    /// nothing.
    pub fn run(self, plan: &Plan, extended: &Image) -> Result<Option<Finished>> {
        let Some(finish) = &plan.finish else { return Ok(None) };
        let at = |line, cause| Diagnostic::at(plan.file.clone().unwrap_or_default(), line, cause);
        let (folder, script) = WatchedFolder::with_script(finish)
            .map_err(|error| at(finish.line, error.to_string()))?;
        let (ledger, printed) = (folder.ledger(), Printed::default());

        let file = ImageFile { name: "the extended image".into(), image: extended.clone() };
        // As for `retro -u`, an image that bears the mark of a dialect needs no word from the plan.
        let asked = Some(plan.dialect).filter(|&it| it != Dialect::DEFAULT);
        let blueprint = Blueprint::of(file, asked)?;
        let setup = self.setup(finish, folder, &printed);
        let mut session =
            Session::start(&blueprint, setup).map_err(|error| at(finish.line, error.message))?;
        session.observe(FinishTrail::new(&session, ledger.clone()));

        let form = Form::of(session.dialect(), Fences::default());
        let outcome = session.feed_program(&Program::new(script, form));
        let reports = conclude(&mut session, outcome, finish, &ledger)?;
        let (unknown, warnings) = self.sort(reports, &printed)?;
        let trail =
            session.take_observer::<FinishTrail>().context("the script was not followed")?;
        let (files, saved) = ledger.close();
        let unsaved = || {
            let cause = "the finishing script ends without a call of `image:save`";
            Diagnostic::new(&files[0].source.name, cause)
        };
        let image = Image::from_bytes(&saved.ok_or_else(unsaved)?)?;
        let FinishTrail { growth, headers, .. } = trail.within(&image);
        let remarks = [printed.lines(), warnings].concat();
        Ok(Some(Finished { image, files, remarks, unknown, growth, headers }))
    }

    fn setup(self, finish: &Finish, folder: WatchedFolder, printed: &Printed) -> Setup {
        // A library is also looked for under the home folder, which must not lead outside.
        let mut environment = Environment::empty();
        environment.put(b"HOME=.");
        let world = World {
            output: Box::new(PlainOutput(printed.clone())),
            arguments: vec![finish.script.clone().into()],
            files: Some(Box::new(folder)),
            environment: Some(environment),
            ..World::closed("a finishing script's world")
        };
        Setup {
            engine: self.engine,
            limits: Limits { memory: self.memory, ..Limits::RETRO },
            fuel: finish.fuel.unwrap_or(FUEL),
            device_types: finish.devices.clone(),
            ..Setup::new(world)
        }
    }

    /// Gives the unknown words that may be passed over, and the warnings. Anything else is an error.
    fn sort(
        self,
        reports: Vec<Report>,
        printed: &Printed,
    ) -> Result<(Vec<Diagnostic>, Vec<String>)> {
        let (mut unknown, mut warnings) = (Vec::new(), Vec::new());
        for report in reports {
            match (report.severity, report.topic, &report.place) {
                (Severity::Warning, ..) => warnings.push(report.to_string()),
                (_, Topic::UnknownWord, Some(place)) if self.keep_going => {
                    unknown.push(Diagnostic::at(&*place.file, place.line, report.message));
                }
                (_, Topic::Trap(nga_host::Trap::OutOfFuel), _) => {
                    bail!("{report}\nhint: `fuel = N` under [finish] raises the limit")
                }
                _ => bail!("{report}{}", printed.postscript()),
            }
        }
        Ok((unknown, warnings))
    }
}

/// Ends a session, and gives its reports with each file named as the user knows it.
fn conclude(
    session: &mut Session,
    outcome: Result<(), Ended>,
    finish: &Finish,
    ledger: &Ledger,
) -> Result<Vec<Report>> {
    if outcome.is_ok() {
        session.report_leftovers(&finish.script);
    }
    let status = session.finish(outcome);
    let mut reports = session.take_reports();
    let rename = |place: &mut Place| place.file = ledger.full_name(&place.file).into();
    for Report { place, backtrace, .. } in &mut reports {
        place
            .iter_mut()
            .chain(backtrace.iter_mut().flat_map(|it| &mut it.defined_at))
            .for_each(rename);
    }
    match status {
        Status::Code(code @ 1..) if reports.iter().all(Report::is_warning) => Err(anyhow!(
            "{}: the finishing script exits with status {code}",
            ledger.full_name(&finish.script)
        )),
        _ => Ok(reports),
    }
}
