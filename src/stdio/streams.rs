//! Standard input and output, as a world offers them to its session.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;

use nix::poll::PollFlags;
use retro_runtime::internal::{
    Input, Listening, OpenFile, Output, Patient, READ_SIZE, Terminal, Typed,
};

use super::editor::{self, Aids, Editor};
use super::modes;
use crate::interrupt;
use crate::listener::Prompter;

pub struct StandardInput {
    /// Opened when the first line is to be edited.
    editor: Option<Box<Editor>>,
    prompter: Prompter,
}

impl StandardInput {
    pub fn new(keeps_history: bool) -> Self {
        Self { editor: None, prompter: Prompter::new(keeps_history) }
    }
}

fn opened(editor: &mut Option<Box<Editor>>) -> io::Result<&mut Editor> {
    let open = editor.take().map_or_else(|| Editor::open().map(Box::new), Ok)?;
    Ok(editor.insert(open))
}

impl Input for StandardInput {
    /// Reads what there is, which is nothing only at the end of the input.
    fn read(&mut self) -> io::Result<Typed> {
        if interrupt::wait_for(io::stdin(), PollFlags::POLLIN).is_err() {
            return Ok(Typed::Interrupt);
        }
        let mut bytes = vec![0; READ_SIZE];
        let count = nix::unistd::read(io::stdin(), &mut bytes)?;
        bytes.truncate(count);
        Ok(Typed::Bytes(bytes))
    }

    fn terminal(&mut self) -> Option<&mut dyn Terminal> {
        io::stdin().is_terminal().then_some(self)
    }

    fn as_file(&self) -> io::Result<Option<Box<dyn OpenFile>>> {
        copy_of(io::stdin()).map(Some)
    }

    fn catch_interrupts(&mut self) {
        interrupt::catch();
    }
}

impl Terminal for StandardInput {
    fn edit_line(&mut self, prompt: &str, is_command: bool) -> io::Result<Typed> {
        opened(&mut self.editor)?.line(prompt, is_command.then(Aids::default))
    }

    fn edit_code(&mut self, prompt: &str, listening: Listening) -> io::Result<Typed> {
        self.prompter.read_code(opened(&mut self.editor)?, prompt, listening)
    }

    fn read_key(&mut self, ready: &mut dyn FnMut()) -> io::Result<Typed> {
        editor::key(ready)
    }

    fn is_by_line(&self) -> bool {
        modes::is_by_line()
    }
}

pub struct StandardOutput;

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Patient(io::stdout()).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Patient(io::stdout()).flush()
    }
}

impl Output for StandardOutput {
    fn is_terminal(&self) -> bool {
        io::stdout().is_terminal()
    }

    fn size(&self) -> (u16, u16) {
        modes::size()
    }

    fn errors(&self) -> io::Result<Option<Box<dyn OpenFile>>> {
        copy_of(io::stderr()).map(Some)
    }
}

fn copy_of(stream: impl AsFd) -> io::Result<Box<dyn OpenFile>> {
    Ok(Box::new(File::from(stream.as_fd().try_clone_to_owned()?)))
}
