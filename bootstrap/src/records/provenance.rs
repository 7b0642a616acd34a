//! `provenance.json`: what went into a run and what came out, as an in-toto statement with SLSA
//! provenance.
//!
//! It holds no time, user or folder, so it is as reproducible as the image.

use retro_analysis::Hash;
use retro_source::Source;
use retro_source::plan::{Finish, Plan};
use serde_json::{Value, json};

use crate::records::sums::Sums;

/// The name of the statement.
pub const PROVENANCE_FILE: &str = "provenance.json";
/// Rises when a field changes its meaning or goes away.
const FORMAT_VERSION: u32 = 1;

/// The facts about a run.
#[derive(Debug)]
pub struct Provenance<'a> {
    /// The sources, under portable names.
    pub plan: &'a Plan,
    /// The files that the finishing script read, itself first, under such names too.
    pub finish_files: &'a [Source],
    /// The sources of the image that the tools ran on, if that was ours.
    pub carrier: Option<&'a Plan>,
    /// The last stage.
    pub until: String,
    /// The hash of the image that stage1's tools ran on, if that was not stage0's.
    pub seed: Option<Hash>,
    /// The scripts that ran.
    pub tools: Sums,
    /// The kernels and images.
    pub results: Sums,
    /// The other files that the run made.
    pub byproducts: Sums,
}

impl Provenance<'_> {
    /// The statement, as a file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let names = |sources: &[Source]| -> Value { sources.iter().map(|it| &*it.name).collect() };
        let of_carrier = self.carrier.into_iter().flat_map(Plan::sources);
        let sources = self.plan.sources().chain(self.finish_files).chain(of_carrier).map(source);
        let seed = self.seed.map(|hash| resource("seed", hash));
        let inputs: Vec<_> = sources.chain(seed).chain(resources(&self.tools)).collect();
        let mut parameters = json!({
            "dialect": self.plan.dialect.name,
            "kernel": names(&self.plan.kernel),
            "extend": names(&self.plan.extend),
            "seed": self.seed_name(),
            "until": self.until,
        });
        if let Some(Finish { script, devices, .. }) = &self.plan.finish {
            let files = names(self.finish_files);
            parameters["finish"] = json!({ "script": script, "devices": devices, "files": files });
        }
        let statement = json!({
            "_type": "https://in-toto.io/Statement/v1",
            "subject": resources(&self.results),
            "predicateType": "https://slsa.dev/provenance/v1",
            "predicate": {
                "buildDefinition": {
                    "buildType": format!("urn:retro-selfhost:bootstrap:v{FORMAT_VERSION}"),
                    "externalParameters": parameters,
                    "internalParameters": { "format_version": FORMAT_VERSION },
                    "resolvedDependencies": inputs,
                },
                "runDetails": {
                    "builder": {
                        "id": "urn:retro-selfhost:retro-image",
                        "version": { "retro-selfhost": env!("CARGO_PKG_VERSION") },
                    },
                    "byproducts": resources(&self.byproducts),
                },
            },
        });
        format!("{statement:#}\n").into_bytes()
    }

    /// What stage1's tools ran on.
    fn seed_name(&self) -> String {
        match (self.seed, self.carrier) {
            (Some(_), _) => "seed".into(),
            (None, Some(carrier)) => format!("stage0/ngaImage of dialect {}", carrier.dialect),
            (None, None) => "stage0/ngaImage".into(),
        }
    }
}

fn resource(name: &str, hash: Hash) -> Value {
    json!({ "name": name, "digest": { "sha256": hash } })
}

/// The digest is the file's own, which any verifier can check. The annotation is the same for every
/// copy of the text, whatever its line ends.
fn source(source: &Source) -> Value {
    let mut described = resource(&source.name, Hash::of(&source.bytes));
    described["annotations"] = json!({ "text_sha256": hash_of_text(source) });
    described
}

fn resources(sums: &Sums) -> Vec<Value> {
    sums.0.iter().map(|(name, hash)| resource(name, *hash)).collect()
}

/// Hashes a source with LF line ends and no byte-order mark, as every tool reads it.
fn hash_of_text(source: &Source) -> Hash {
    let body = source.text();
    let kept = (0..body.len()).filter(|&at| !body[at..].starts_with(b"\r\n"));
    Hash::of(&kept.map(|at| body[at]).collect::<Vec<_>>())
}
