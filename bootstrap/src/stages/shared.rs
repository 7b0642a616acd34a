//! Work that several pipelines of one command would each do.
//!
//! A plan whose image cannot run the tools needs stage0 and stage1 of the default dialect, which
//! `--all` builds anyway. A result is shared only for the same stage of the same sources on the same
//! seed, so no stage ever stands in for another.

use std::sync::{Arc, Mutex};

use anyhow::Result;
use nga_host::Image;
use retro_source::plan::Plan;

use super::stage::Built;
use super::threads::lock;
use super::witness::Stage0Build;

/// What has been built so far. All who share it must have the same tools, engine and memory.
#[derive(Debug, Default)]
pub struct SharedWork {
    pub(super) stage0: Memo<Plan, Arc<Stage0Build>>,
    /// By the plan, and the image that the tools ran on.
    pub(super) stage1: Memo<(Plan, Image), Built>,
}

/// Results by what they were made from.
#[derive(Debug)]
pub(super) struct Memo<K, V>(Mutex<Vec<(K, Slot<V>)>>);

/// A result, which is locked while it is being made.
type Slot<V> = Arc<Mutex<Option<V>>>;

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V: Clone> Memo<K, V> {
    /// Makes a result, unless another thread has made it or is doing so. A failure is not kept.
    pub fn get(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<V> {
        let slot = self.slot(key);
        let mut result = lock(&slot);
        match &*result {
            Some(made) => Ok(made.clone()),
            None => Ok(result.insert(make()?).clone()),
        }
    }

    fn slot(&self, key: K) -> Slot<V> {
        let mut slots = lock(&self.0);
        if let Some((_, slot)) = slots.iter().find(|(known, _)| *known == key) {
            return slot.clone();
        }
        let slot = Slot::default();
        slots.push((key, slot.clone()));
        slot
    }
}
