//! What a run of the pipeline made.

use std::sync::Arc;

use anyhow::{Error, Result};
use nga_engine::Engine;
use nga_host::Image;
use retro_analysis::Map;
use retro_source::plan::Plan;

use super::stage::{Built, IMAGE_FILE, KERNEL_FILE, Mismatch, Stage};
use super::toolchain::Scripts;
use super::witness::Stage0Build;

/// A run of the pipeline.
#[derive(Debug)]
pub struct Run {
    /// The stages that were built, from stage0, which is always there.
    pub stages: Vec<Built>,
    /// The tools, if any stage ran them.
    pub scripts: Option<Scripts>,
    /// Our own image, if the tools ran on that.
    pub carrier: Option<Carrier>,
    /// The first file that differs from stage0's.
    pub difference: Option<Mismatch>,
    /// What stopped the run short of its last stage.
    pub failure: Option<Error>,
    pub(super) stage0: Arc<Stage0Build>,
    /// What helps to make the map.
    pub(super) engine: Engine,
}

/// The image that ran the tools for one that cannot.
#[derive(Debug)]
pub struct Carrier {
    /// Its sources.
    pub plan: Plan,
    /// What stage0 makes of them.
    pub image: Image,
    /// How the tools failed on the image that is being built, if its dialect should run them.
    pub reason: Option<Error>,
}

impl Run {
    /// A run that ends with stage0.
    pub fn of(stage0: Arc<Stage0Build>, engine: Engine) -> Self {
        Self {
            stages: vec![stage0.built.clone()],
            scripts: None,
            carrier: None,
            difference: None,
            failure: None,
            stage0,
            engine,
        }
    }

    /// What lies where in stage0's image, with the sources named as the user knows them.
    pub fn map(&self) -> &Map {
        &self.stage0.maps(self.engine).local
    }

    /// The same with names that hold in any folder, as it is written to a file.
    pub fn portable_map(&self) -> &Map {
        &self.stage0.maps(self.engine).portable
    }

    /// The text of that map's file.
    pub fn map_file(&self) -> &str {
        self.stage0.maps(self.engine).file()
    }

    /// The first stage that could not be built, or did not come out the same.
    pub(super) fn unsound_stage(&self) -> Option<Stage> {
        let stage1_is_sound =
            self.stages.get(1).is_some_and(|it| it.mismatch(self.witness()).is_none());
        let is_sound = self.difference.is_none() && self.failure.is_none();
        (!is_sound).then_some(if stage1_is_sound { Stage::Stage2 } else { Stage::Stage1 })
    }

    /// The run, if it tells whether the stages agree. A failure after a difference does not spoil
    /// that: wrong output often cannot run.
    pub fn conclusive(self) -> Result<Self> {
        match self {
            Self { failure: Some(error), difference: None, .. } => Err(error),
            _ => Ok(self),
        }
    }

    /// Stage0.
    pub fn witness(&self) -> &Built {
        &self.stages[0]
    }

    /// The kernel and the image of each stage, under their file names.
    pub fn images(&self) -> impl Iterator<Item = (String, &Image)> {
        self.stages.iter().flat_map(|Built { stage, kernel, image, .. }| {
            [(format!("{stage}/{KERNEL_FILE}"), kernel), (format!("{stage}/{IMAGE_FILE}"), image)]
        })
    }

    /// [`Self::images`], as files.
    pub fn stage_files(&self) -> Vec<(String, Vec<u8>)> {
        self.images().map(|(name, image)| (name, image.to_bytes())).collect()
    }
}
