//! Variations: rebuilds in which one thing that must not matter is different.
//!
//! Each runs in a process of its own, on a copy of the sources in a temporary folder.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, thread};

use anyhow::{Context, Result};
use nga_engine::Engine;
use retro_source::Dialect;
use retro_source::Source;
use retro_source::plan::{Finish, Plan};
use serde_json::json;

use crate::files::portable::resolve;
use crate::stages::pipeline::Pipeline;
use crate::stages::run::Run;
use crate::stages::stage::MemorySizes;
use crate::stages::stage::{Mismatch, as_written};
use crate::stages::threads;
use crate::stages::tool::TOOLS_FOLDER;

/// The hidden command that a variation's process is given.
pub const COMMAND: &str = "build-variation";
/// Where that process finds the seed, if there is one.
pub const SEED_FILE: &str = "seed";
/// Where it leaves its stages.
pub const OUT_FOLDER: &str = "out";
/// Where it finds the plan to build.
pub const PLAN_COPY: &str = "plan.toml";

/// One thing to vary.
#[derive(Clone, Debug)]
pub struct Variation {
    /// What reports call it.
    pub name: String,
    change: Varied,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Varied {
    Folder(&'static str),
    GuestMemory(usize),
    HostMemory(usize),
    /// Variables, and two values for them, in case the first is the one in force.
    Environment(&'static [&'static str], [&'static str; 2]),
    Umask(&'static str),
    FileOrder,
    Engine(Engine),
    LineEnds,
}

/// The sizes are odd, and larger than the usual ones, so whatever fits there fits here.
const VARIATIONS: [(&str, Varied); 8] = [
    ("folder", Varied::Folder("another place/déjà_vu/deeper")),
    ("guest memory size", Varied::GuestMemory(786_433)),
    ("host memory size", Varied::HostMemory(9_437_189)),
    ("locale", Varied::Environment(&["LC_ALL", "LANG", "LANGUAGE"], ["tr_TR.ISO-8859-9", "C"])),
    ("time zone", Varied::Environment(&["TZ"], ["LINT-14", "SST11"])),
    ("umask", Varied::Umask("067")),
    ("file order", Varied::FileOrder),
    ("CRLF line ends", Varied::LineEnds),
];

/// What a variation did to the build.
#[derive(Debug)]
pub enum VariationResult {
    /// Every file came out the same.
    None,
    /// The first file that did not.
    Changed(Mismatch),
    /// The build failed, and said this.
    Failed(String),
}

/// Repeats a run under every variation, side by side.
pub fn all(pipeline: &Pipeline, run: &Run) -> Result<Vec<(Variation, VariationResult)>> {
    let fixed = VARIATIONS.map(|(name, change)| Variation { name: name.into(), change });
    let engines = Engine::ALL
        .iter()
        .map(|&it| Variation { name: format!("{it} engine"), change: Varied::Engine(it) });
    let variations: Vec<_> = fixed.into_iter().chain(engines).collect();
    let rebuild = |variation: &Variation| {
        let effect = variation.rebuild(pipeline, run);
        let effect = effect.with_context(|| format!("cannot vary the {}", variation.name))?;
        Ok((variation.clone(), effect))
    };
    let processors = thread::available_parallelism().map_or(1, usize::from);
    variations.chunks(processors).flat_map(|some| threads::map(some, rebuild)).collect()
}

impl Variation {
    fn rebuild(&self, pipeline: &Pipeline, run: &Run) -> Result<VariationResult> {
        let scratch = tempfile::tempdir()?;
        let folder = match self.change {
            Varied::Folder(folder) => scratch.path().join(folder),
            _ => scratch.path().to_owned(),
        };
        for (path, bytes) in self.inputs(pipeline, run)? {
            let path = folder.join(path);
            fs::create_dir_all(path.with_file_name(""))?;
            fs::write(path, bytes)?;
        }
        let output = self.command(pipeline, &folder)?.output()?;
        for (file, expected) in run.images() {
            let Ok(bytes) = fs::read(folder.join(OUT_FOLDER).join(&file)) else {
                let said = String::from_utf8_lossy(&output.stderr).trim_end().to_owned();
                let cause = if said.is_empty() { output.status.to_string() } else { said };
                return Ok(VariationResult::Failed(cause));
            };
            if let Some(mismatch) = Mismatch::between(expected, &as_written(file, &bytes)?) {
                return Ok(VariationResult::Changed(mismatch));
            }
        }
        Ok(VariationResult::None)
    }

    /// The files of the copy, in the order in which they are created.
    fn inputs(&self, pipeline: &Pipeline, run: &Run) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let Pipeline { plan, tools, seed, .. } = pipeline;
        let mut files = copy(plan, PLAN_COPY);
        let read = run.witness().finish_files.iter();
        files.extend(read.map(|it| (finish_folder(plan).join(&it.path), it.source.bytes.clone())));
        if let Some(carrier) = &run.carrier {
            files.extend(copy(&carrier.plan, &Dialect::DEFAULT.plan_file()));
        }
        for path in tools.files_in(TOOLS_FOLDER)? {
            let Source { bytes, .. } = tools.read(&path)?;
            files.push((path, bytes));
        }
        match self.change {
            Varied::FileOrder => files.reverse(),
            Varied::LineEnds => {
                let texts = files.iter_mut().filter(|(_, bytes)| !bytes.contains(&0));
                texts.for_each(|(_, text)| *text = other_ends(text));
            }
            _ => {}
        }
        files.extend(seed.map(|seed| (SEED_FILE.into(), seed.image.to_bytes())));
        Ok(files)
    }

    fn command(&self, pipeline: &Pipeline, folder: &Path) -> Result<Command> {
        let program = env::current_exe()?;
        let mut command = Command::new(&program);
        let MemorySizes { mut guest, mut host } = pipeline.memory;
        let mut engine = pipeline.engine;
        match self.change {
            Varied::GuestMemory(cells) => guest = cells,
            Varied::Engine(other) => engine = other,
            Varied::HostMemory(cells) => host = cells,
            Varied::Environment(names, [first, second]) => {
                let in_force = names.iter().any(|it| env::var_os(it).is_some_and(|it| it == first));
                let value = if in_force { second } else { first };
                command.envs(names.iter().map(|name| (name, value)));
            }
            Varied::Umask(mask) => {
                command = Command::new("/bin/sh");
                command.args(["-c", &format!("umask {mask} && exec \"$0\" \"$@\"")]).arg(program);
            }
            Varied::Folder(_) | Varied::FileOrder | Varied::LineEnds => {}
        }
        command.arg(COMMAND).args([
            pipeline.until.to_string(),
            guest.to_string(),
            host.to_string(),
            engine.to_string(),
        ]);
        command.current_dir(folder).stdin(Stdio::null());
        Ok(command)
    }
}

/// A plan file at `path`, with its sources beside it. It names folders, so the order of the sources
/// rests on how a folder is read.
fn copy(plan: &Plan, path: &str) -> Vec<(PathBuf, Vec<u8>)> {
    let (dialect, path) = (plan.dialect, Path::new(path));
    let extend = if plan.extend.is_empty() { "" } else { "'extend'" };
    let mut text = format!("dialect = '{dialect}'\nkernel = ['kernel']\nextend = [{extend}]\n");
    if let Some(Finish { script, devices, fuel, .. }) = &plan.finish {
        // TOML and JSON write strings and lists alike.
        let folder = finish_folder(plan).to_string_lossy().into_owned();
        let keys = json!({ "folder": folder, "script": script, "devices": devices, "fuel": fuel });
        let given = keys.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        text += "[finish]\n";
        text.extend(given.map(|(key, value)| format!("{key} = {value}\n")));
    }
    let mut files = vec![(path.into(), text.into_bytes())];
    files.extend(numbered(&plan.kernel, &path.with_file_name("kernel"), "muri"));
    files.extend(numbered(&plan.extend, &path.with_file_name("extend"), dialect.extension));
    files
}

/// Where a copy has the files of the finishing script. The folder keeps its own name, since a
/// path may leave it by `..` and come back.
fn finish_folder(plan: &Plan) -> PathBuf {
    let folder = plan.finish.as_ref().map(|it| resolve(&it.folder_on_disk)).unwrap_or_default();
    Path::new("finish").join(folder.file_name().unwrap_or_default())
}

/// Files whose names sort as the sources are ordered.
fn numbered(sources: &[Source], folder: &Path, extension: &str) -> Vec<(PathBuf, Vec<u8>)> {
    let copy = |(index, source): (usize, &Source)| {
        let stem = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
        (folder.join(format!("{index:06}-{stem:.48}.{extension}")), source.bytes.clone())
    };
    sources.iter().enumerate().map(copy).collect()
}

/// Turns LF into CRLF, and CRLF into LF.
fn other_ends(text: &[u8]) -> Vec<u8> {
    let flip = |line: &[u8]| match line {
        [.., b'\r', b'\r', b'\n'] => line.to_vec(),
        [body @ .., b'\r', b'\n'] => [body, b"\n"].concat(),
        [body @ .., b'\n'] => [body, b"\r\n"].concat(),
        _ => line.to_vec(),
    };
    text.split_inclusive(|&byte| byte == b'\n').flat_map(flip).collect()
}

#[cfg(test)]
mod tests {
    use super::other_ends;

    #[test]
    fn line_ends_change_whichever_kind_they_are() {
        assert_eq!(other_ends(b"a\nb\r\n\nc"), b"a\r\nb\n\r\nc");
    }
}
