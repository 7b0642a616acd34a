//! One session, as the program that embeds it holds it.

use std::fmt;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use nga_host::Image;
use retro_source::Source;
use retro_source::diagnostic::{file_name, quote};
use retro_source::unu::Fences;

use super::capture::Capture;
use super::context::Context;
use super::definitions;
use super::dialect::Dialect;
use super::error::{Error, ErrorKind, Result};
use super::values::{FromRetro, IntoRetro};
use crate::program::{Form, Program};
use crate::session::Session;
use crate::session::host::Closure;
use crate::world::stopper::Stopper;

/// A running RETRO: a machine, and every word that has been defined in it.
///
/// The stacks carry over from one run to the next, as they do at the listener. After an error they
/// are empty, and every finished definition is still there. A session can move to another thread,
/// and sessions share nothing, so each thread can run its own.
pub struct Retro {
    session: Session,
    output: Capture,
}

/// Stops the runs of one session from another thread.
#[derive(Clone, Debug)]
pub struct StopHandle(Stopper);

impl StopHandle {
    /// Makes the present run fail with [`ErrorKind::Stopped`], or else the next one. A closure, and
    /// a read from the session's input, are allowed to finish first.
    pub fn stop(&self) {
        self.0.raise();
    }
}

impl Retro {
    pub(super) fn around(mut session: Session, output: Capture) -> Self {
        definitions::equip(&mut session.host);
        Self { session, output }
    }

    /// The language that the session speaks.
    pub fn dialect(&self) -> Dialect {
        Dialect(self.session.dialect().name)
    }

    /// Runs code that has no fences around it, and takes its results from the stacks.
    ///
    /// ```
    /// # let mut retro = retro_runtime::Retro::new(Default::default())?;
    /// retro.eval::<()>(":square (n-n) dup * ;")?;
    /// let (name, area): (String, i32) = retro.eval("'lawn #12 square")?;
    /// assert_eq!((&*name, area), ("lawn", 144));
    /// # Ok::<(), retro_runtime::Error>(())
    /// ```
    pub fn eval<R: FromRetro>(&mut self, code: &str) -> Result<R> {
        self.context().eval(code)
    }

    /// Runs the text of a source file, which errors call `name`. In RETRO 12 that is prose, with its
    /// code between `~~~` lines.
    pub fn eval_source<R: FromRetro>(&mut self, name: &str, text: impl AsRef<[u8]>) -> Result<R> {
        self.run_source(Source::new(name, text.as_ref()))
    }

    /// Reads a source file from the disk, and runs it. This opens no files to the program itself.
    pub fn eval_file<R: FromRetro>(&mut self, path: impl AsRef<Path>) -> Result<R> {
        let source = Source::read_from(file_name(path.as_ref()), File::open(path));
        self.run_source(source.map_err(|error| Error::reported(error.into()))?)
    }

    /// Puts the arguments on the stacks, runs the word of this name, and takes its results.
    ///
    /// ```
    /// # let mut retro = retro_runtime::Retro::new(Default::default())?;
    /// let (remainder, quotient): (i32, i32) = retro.call("/mod", (17, 5))?;
    /// assert_eq!((remainder, quotient), (2, 3));
    /// # Ok::<(), retro_runtime::Error>(())
    /// ```
    pub fn call<R: FromRetro>(&mut self, word: &str, arguments: impl IntoRetro) -> Result<R> {
        self.context().call(word, arguments)
    }

    /// As [`Self::call`], for a quotation or another xt that the program has handed over.
    pub fn call_xt<R: FromRetro>(&mut self, xt: i32, arguments: impl IntoRetro) -> Result<R> {
        self.context().call_xt(xt, arguments)
    }

    /// Puts values on the stacks.
    pub fn push(&mut self, values: impl IntoRetro) -> Result<()> {
        self.context().push(values)
    }

    /// Takes values from the stacks.
    pub fn pop<R: FromRetro>(&mut self) -> Result<R> {
        self.context().pop()
    }

    /// The data stack, bottom first.
    pub fn stack(&self) -> &[i32] {
        self.session.machine.data_stack()
    }

    /// Defines a word that takes the closure's arguments from the stacks, and leaves its results.
    ///
    /// The closure can call back into RETRO through its [`Context`]. If it fails, so does the run,
    /// and if it panics, the panic goes on once the run has ended. To define a name again also
    /// changes what its earlier callers do. That is how a saved image gets its closures back.
    ///
    /// ```
    /// # let mut retro = retro_runtime::Retro::new(Default::default())?;
    /// retro.define("s:to-hex", |_, text: String| Ok(i32::from_str_radix(&text, 16)?))?;
    /// assert_eq!(retro.eval::<i32>("'ff s:to-hex")?, 255);
    /// assert_eq!(retro.eval::<i32>("'xyz s:to-hex").unwrap_err().message(), "invalid digit found in string");
    /// # Ok::<(), retro_runtime::Error>(())
    /// ```
    pub fn define<A, R, F>(&mut self, name: &str, word: F) -> Result<()>
    where
        A: FromRetro,
        R: IntoRetro,
        F: Fn(&mut Context, A) -> Result<R, Box<dyn std::error::Error + Send + Sync>>,
        F: Send + Sync + 'static,
    {
        let closure: Closure = Arc::new(move |host, machine| {
            Context { host, machine }.serve(|context| {
                let arguments = context.pop()?;
                let results = word(context, arguments)?;
                Ok(context.push(results)?)
            })
        });
        let Session { host, machine, .. } = &mut self.session;
        let Some(number) = definitions::define(host, machine, name) else {
            self.session.recover();
            let cause =
                format!("a word cannot be defined with the name {}", quote(name.as_bytes()));
            return Err(Error::new(ErrorKind::Value, cause));
        };
        host.closures.insert(number, closure);
        Ok(())
    }

    /// Takes what the program has printed since the last call. Bytes that are not UTF-8 become
    /// U+FFFD. There is nothing here if [`Builder::output`](crate::Builder::output) has a writer.
    pub fn take_output(&mut self) -> String {
        String::from_utf8_lossy(&self.output.take()).into_owned()
    }

    /// Takes the warnings since the last call, such as that a source holds no code.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.session.take_reports().iter().map(ToString::to_string).collect()
    }

    /// Bounds each run from now on to so many instructions, or with `None` lifts the bound.
    pub fn set_fuel(&mut self, fuel: Option<u64>) {
        self.session.host.bridge.fuel = fuel;
    }

    /// A handle by which another thread can stop the runs of this `Retro`.
    pub fn stop_handle(&self) -> StopHandle {
        StopHandle(self.session.host.state.devices.stopper.clone())
    }

    /// The bytes of an image file that has every word so far, for [`Builder::image`](crate::Builder::image)
    /// or for `retro -u`. The stacks are not saved.
    pub fn save_image(&self) -> Result<Vec<u8>> {
        let image = Image::saved_from(self.session.machine.memory());
        image.map(|it| it.to_bytes()).map_err(|error| Error::new(ErrorKind::Setup, error))
    }

    fn run_source<R: FromRetro>(&mut self, source: Source) -> Result<R> {
        let form = Form::of(self.session.dialect(), Fences::default());
        self.context().run_program(&Program::new(source, form))
    }

    fn context(&mut self) -> Context<'_> {
        Context { host: &mut self.session.host, machine: &mut self.session.machine }
    }
}

impl fmt::Debug for Retro {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Retro")
            .field("dialect", &self.dialect())
            .field("stack", &self.stack())
            .finish()
    }
}
