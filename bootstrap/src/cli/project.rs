//! Decides which plans a command works on, and where their tools and golden files come from.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use retro_source::diagnostic::file_name;
use retro_source::plan::Plan;
use retro_source::{Dialect, ImageFile};

use super::subject::{NamedBy, Subject};
use crate::files::plans::{self, PlanFile};
use crate::files::portable::resolve;
use crate::files::tree::Tree;
use crate::records::golden::GoldenFolder;
use crate::stages::pipeline::Pipeline;
use crate::stages::shared::SharedWork;
use crate::stages::tool::TOOLS_FOLDER;
use crate::stages::witness::stage0_unmapped;

/// The folder that a command works in.
#[derive(Debug)]
pub struct Project {
    /// The folder that `stages/` and `golden/` are written in.
    pub(super) root: PathBuf,
    /// That folder as a tree.
    local: Tree,
    /// Its plans. Only if there is none do our own sources stand in.
    plans: Vec<PlanFile>,
    /// Our own tree, whatever the current folder holds: the checkout, or the embedded copy.
    pub(super) pristine: Tree,
    /// What the user typed to start this program.
    pub(super) command: &'static str,
    work: SharedWork,
}

impl Project {
    /// A checkout, read afresh on every run.
    pub fn checkout(root: &Path) -> Self {
        Self::new(root, Tree::Folder(root.into()), "cargo xtask")
    }

    /// The current folder, with the `embedded` tree as our own.
    pub fn installed(embedded: &Tree) -> Self {
        Self::new(Path::new(""), embedded.clone(), "retro-image")
    }

    fn new(root: &Path, pristine: Tree, command: &'static str) -> Self {
        let (local, plans) = (Tree::Folder(root.into()), plans::in_folder(root));
        Self { root: root.into(), local, plans, pristine, command, work: SharedWork::default() }
    }

    /// The plan of a dialect, or the first plan if none is `wanted`.
    pub(super) fn choose(&self, wanted: Option<&'static Dialect>) -> Result<PlanFile> {
        if self.plans.is_empty() {
            return Ok(PlanFile::usual(wanted.unwrap_or(Dialect::DEFAULT)));
        }
        let fits = |plan: &&PlanFile| wanted.is_none_or(|it| it == plan.dialect);
        let fitting: Vec<_> = self.plans.iter().filter(fits).collect();
        let in_its_place = |plan: &&&PlanFile| plan.path == Path::new(&plan.dialect.plan_file());
        let first = fitting.first().filter(|plan| plan.is_usual || fitting.len() == 1);
        let preferred = wanted.and_then(|_| fitting.iter().find(in_its_place));
        match (preferred.or(first), wanted) {
            (Some(&plan), _) => Ok(plan.clone()),
            (None, Some(dialect)) if fitting.is_empty() => {
                // A plan that cannot be read may well be the one.
                let mut unread = self.plans.iter().filter(|plan| !plan.is_readable);
                unread.try_for_each(|plan| self.read(plan).map(drop))?;
                bail!("this folder has no plan for dialect {dialect}; it has {}", self.inventory())
            }
            (None, _) => bail!("choose a plan with --plan; this folder has {}", self.inventory()),
        }
    }

    /// The plans in the dialects' usual places, or else the one that there is.
    pub(super) fn usual_plans(&self) -> Result<Vec<PlanFile>> {
        let usual: Vec<_> = self.plans.iter().filter(|plan| plan.is_usual).cloned().collect();
        Ok(if usual.is_empty() { vec![self.choose(None)?] } else { usual })
    }

    /// Every plan that has golden files of its own, or a place for them.
    pub(super) fn all_plans(&self) -> Result<Vec<PlanFile>> {
        if self.plans.is_empty() {
            return Ok(Dialect::ALL.iter().map(|dialect| PlanFile::usual(dialect)).collect());
        }
        let is_only_one_of_its_dialect = |plan: &PlanFile| {
            self.plans.iter().filter(|it| it.dialect == plan.dialect).count() == 1
        };
        let counts = |plan: &&PlanFile| {
            let is_special = plan.golden.is_some() || !plan.is_readable;
            plan.is_usual || is_special || is_only_one_of_its_dialect(plan)
        };
        let plans: Vec<_> = self.plans.iter().filter(counts).cloned().collect();
        if plans.is_empty() { self.usual_plans() } else { Ok(plans) }
    }

    fn inventory(&self) -> String {
        let entry = |it: &PlanFile| format!("{} (dialect {})", file_name(&it.path), it.dialect);
        self.plans.iter().map(entry).collect::<Vec<_>>().join(", ")
    }

    /// Reads one of the project's plans.
    pub(super) fn read(&self, file: &PlanFile) -> Result<Subject> {
        let (tree, dialect) = (self.sources(), file.dialect);
        let plan = Plan::read_as(tree, &file.path, Some(dialect))?;
        let named_by = match tree {
            Tree::Embedded(_) => NamedBy::BuiltIn,
            Tree::Folder(_) => NamedBy::File(self.root.join(&file.path)),
        };
        let is_chosen = |wanted| self.choose(wanted).is_ok_and(|it| it.path == file.path);
        let flags = match () {
            () if file.is_usual && is_chosen(None) && dialect == Dialect::DEFAULT => Vec::new(),
            () if file.is_usual && is_chosen(Some(dialect)) => {
                vec!["--dialect".into(), dialect.name.into()]
            }
            () => vec!["--plan".into(), file_name(&file.path)],
        };
        Ok(Subject { plan, named_by, golden: self.golden_of(file), flags })
    }

    /// Reads the plan that `--plan` names, wherever it lies.
    pub(super) fn read_named(
        &self,
        path: &Path,
        wanted: Option<&'static Dialect>,
    ) -> Result<Subject> {
        let plan = Plan::read_as(&Tree::HERE, path, wanted)?;
        let golden = match (&plan.golden, plans::root_of(path)) {
            (Some(folder), _) => GoldenFolder::named(&Tree::HERE, folder),
            (None, Some(root)) => GoldenFolder::usual(&Tree::HERE, root, plan.dialect),
            (None, None) => GoldenFolder::usual(&self.local, Path::new(""), plan.dialect),
        };
        let mut flags = vec!["--plan".into(), file_name(path)];
        flags.extend(wanted.into_iter().flat_map(|it| ["--dialect".into(), it.name.into()]));
        Ok(Subject { plan, named_by: NamedBy::File(path.into()), golden, flags })
    }

    /// The golden files for sources that no plan lists.
    pub(super) fn golden_without_plan(&self, dialect: &Dialect) -> GoldenFolder {
        GoldenFolder::usual(self.sources(), Path::new(""), dialect)
    }

    fn golden_of(&self, file: &PlanFile) -> GoldenFolder {
        match &file.golden {
            Some(folder) => GoldenFolder::named(&self.local, folder),
            None => self.golden_without_plan(file.dialect),
        }
    }

    /// Another plan that has as good a claim to the golden folder of this one, or a better.
    pub(super) fn rival_of(&self, subject: &Subject) -> Option<&PlanFile> {
        let folder = subject.golden.on_disk().map(resolve);
        let has_folder = |plan: &&PlanFile| self.golden_of(plan).on_disk().map(resolve) == folder;
        let is_subject = |plan: &&PlanFile| subject.is_read_from(&self.root.join(&plan.path));
        let claimants = self.plans.iter().filter(|plan| plan.is_readable).filter(has_folder);
        let (own, others): (Vec<_>, Vec<_>) = claimants.partition(is_subject);
        let has_claim = |plan: &PlanFile| plan.is_usual || plan.golden.is_some();
        let is_owner = own.into_iter().any(has_claim);
        others.into_iter().find(|plan| has_claim(plan) || !is_owner)
    }

    /// A folder within `stages/` that no other plan's results go to: the dialect's for a usual plan,
    /// or else one that is named after the plan.
    pub(super) fn folder_among_all(&self, subject: &Subject) -> PathBuf {
        let file = self.plans.iter().find(|it| subject.is_read_from(&self.root.join(&it.path)));
        match file.filter(|file| !file.is_usual && self.plans.len() > 1) {
            Some(PlanFile { path, .. }) => {
                path.strip_prefix("stages").unwrap_or(path).with_extension("")
            }
            None => subject.plan.dialect.folder.into(),
        }
    }

    /// What to call the golden files of all the plans at once.
    pub(super) fn golden_files(&self) -> String {
        match self.plans.iter().any(|plan| plan.golden.is_some()) {
            true => "its golden files".into(),
            false => self.golden_without_plan(Dialect::DEFAULT).to_string(),
        }
    }

    /// The dialect of sources that name none: that of the first plan here.
    pub(super) fn usual_dialect(&self) -> &'static Dialect {
        self.choose(None).map_or(Dialect::DEFAULT, |plan| plan.dialect)
    }

    /// All three stages of a plan, with the project's tools and no seed.
    pub(super) fn pipeline<'a>(&'a self, plan: &'a Plan) -> Pipeline<'a> {
        let sources = self.sources();
        let tools = if sources.has_folder(TOOLS_FOLDER) { sources } else { &self.pristine };
        Pipeline { carrier: &self.pristine, shared: Some(&self.work), ..Pipeline::new(plan, tools) }
    }

    /// The image of our own sources, which the tools are sure to run on.
    pub(super) fn own_image(&self) -> Result<ImageFile> {
        let image = stage0_unmapped(&Plan::of_dialect(&self.pristine, Dialect::DEFAULT)?)?.image;
        Ok(ImageFile { name: "of retro-selfhost".into(), image })
    }

    fn sources(&self) -> &Tree {
        if self.plans.is_empty() { &self.pristine } else { &self.local }
    }
}
