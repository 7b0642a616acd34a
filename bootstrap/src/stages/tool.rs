//! The tools written in RETRO, and the parts that each is made of.

use retro_source::diagnostic::Diagnostic;

use crate::files::tree::Tree;
use crate::stages::script::Script;

/// Where a tree keeps the parts of the tools.
pub const TOOLS_FOLDER: &str = "retro-src/tools";

/// A tool written in RETRO.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    /// `unu.retro [-t] [-cs|-ce|-ts|-te TEXT] FILE...`
    Unu,
    /// `muri.retro OUTPUT FILE...`
    Muri,
    /// `extend.retro [--fuel N] [--memory N] OUTPUT IMAGE FILE...`
    Extend,
    /// `naje.retro OUTPUT FILE`
    Naje,
    /// `edit.retro FILE`
    Edit,
    /// `debug.retro [--prompt] [--wait] [--tests] [--symbols FILE] IMAGE [FILE...]`
    Debug,
}

impl Tool {
    /// Every tool.
    pub const ALL: [Self; 6] =
        [Self::Unu, Self::Muri, Self::Extend, Self::Naje, Self::Edit, Self::Debug];
    /// The tools that the stages use.
    pub const OF_STAGES: [Self; 3] = [Self::Unu, Self::Muri, Self::Extend];

    /// The name of the self-contained script.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Unu => "unu.retro",
            Self::Muri => "muri.retro",
            Self::Extend => "extend.retro",
            Self::Naje => "naje.retro",
            Self::Edit => "edit.retro",
            Self::Debug => "debug.retro",
        }
    }

    fn parts(self) -> &'static str {
        match self {
            Self::Unu => "host opcodes unu unu-command",
            Self::Muri => "host opcodes image-file unu fields labels assembly muri",
            Self::Extend => {
                "host opcodes image-file unu nga nga-translator guest guest-text unclosed extend"
            }
            Self::Naje => "host opcodes image-file unu fields labels assembly naje",
            Self::Edit => "host edit-buffer edit-files edit-addresses edit",
            Self::Debug => {
                "host opcodes image-file unu fields nga nga-translator guest guest-text \
                 debug-lines debug-names debug-views debug-points debug-sources debug-cores \
                 debug-devices debug-tokens debug-steps debug-values debug-run debug-places debug"
            }
        }
    }

    /// Puts the script together from its parts in `tree`.
    pub fn script(self, tree: &Tree) -> Result<Script, Diagnostic> {
        let parts =
            self.parts().split(' ').map(|part| tree.read(format!("{TOOLS_FOLDER}/{part}.retro")));
        Script::new(self.file_name(), parts.collect::<Result<_, _>>()?)
    }
}
