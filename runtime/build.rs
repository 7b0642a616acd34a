//! Runs stage0 for each dialect and embeds the images, so that no stale image can ship.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "images")]
    if let Err(error) = images::embed() {
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
}

#[cfg(feature = "images")]
mod images {
    use std::error::Error;
    use std::fs::{self, File};
    use std::path::{Component, Path, PathBuf};
    use std::{env, io};

    use nga_host::Image;
    use retro_source::diagnostic::file_name;
    use retro_source::extend::{Guest, extend};
    use retro_source::plan::{Files, Plan};
    use retro_source::{Diagnostic, Dialect, ImageFile, Source, muri};
    use walkdir::WalkDir;

    /// Writes each image, and Rust for a slice that holds them all.
    pub fn embed() -> Result<(), Box<dyn Error>> {
        let (out, mut entries) = (PathBuf::from(env::var("OUT_DIR")?), String::new());
        for dialect in Dialect::ALL {
            let (name, image) = (dialect.name, format!("ngaImage-{dialect}"));
            fs::write(out.join(&image), stage0(dialect)?.to_bytes())?;
            let renames = dialect.renames.map(|file| Package.read(file.as_ref())).transpose()?;
            let renames = String::from_utf8(renames.map(|it| it.bytes).unwrap_or_default())?;
            let image = format!("include_bytes!(concat!(env!(\"OUT_DIR\"), \"/{image}\"))");
            entries +=
                &format!("BuiltIn {{ name: {name:?}, image: {image}, renames: {renames:?} }},\n");
        }
        Ok(fs::write(out.join("images.rs"), format!("&[\n{entries}]\n"))?)
    }

    fn stage0(dialect: &'static Dialect) -> Result<Image, Diagnostic> {
        let plan = Plan::of_dialect(&Package, dialect)?;
        let assembly = muri::assemble(&plan.kernel)?;
        let kernel =
            ImageFile { name: "the assembled kernel".into(), image: Image::new(assembly.cells) };
        let extended = extend(&kernel, &plan.extend, Guest::DEFAULT)?;
        for warning in assembly.warnings.iter().chain(&extended.warnings) {
            println!("cargo::warning={warning}");
        }
        Ok(extended.image)
    }

    /// The package's folder, in which a build script runs. Cargo is told of all that is read there.
    struct Package;

    impl Files for Package {
        fn read(&self, path: &Path) -> Result<Source, Diagnostic> {
            let path = watch(path);
            Source::read_from(file_name(&path), File::open(&path))
        }

        fn list(&self, path: &Path) -> Result<Option<Vec<PathBuf>>, Diagnostic> {
            let path = watch(path);
            let files = path.is_dir().then(|| files_in(&path)).transpose();
            files.map_err(|error| Diagnostic::new(file_name(&path), error.to_string()))
        }
    }

    /// Has Cargo watch a path, and gives it without `..`, which would lead out through a link.
    fn watch(path: &Path) -> PathBuf {
        let mut short = PathBuf::new();
        for part in path.components() {
            match part {
                Component::ParentDir => _ = short.pop(),
                _ => short.push(part),
            }
        }
        println!("cargo::rerun-if-changed={}", short.display());
        short
    }

    fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
        let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
        let shown = entries.filter_entry(|it| !it.file_name().as_encoded_bytes().starts_with(b"."));
        shown.map(|entry| Ok(entry?.into_path())).collect()
    }
}
