//! Devices that live in memory: output, files, arguments and exit.

use crate::{Cell, Devices, Machine, Trap};
use std::collections::BTreeMap;

const OUTPUT: Cell = 0;
const FILES: Cell = 4;
const UNIX: Cell = 8;
const SCRIPTING: Cell = 9;
/// Opening more files than this fails.
const MOST_OPEN: usize = 128;

#[derive(Default)]
pub struct Sandbox {
    /// What the program has printed.
    pub output: Vec<u8>,
    /// Every file that exists, by name.
    pub files: BTreeMap<Vec<u8>, Vec<u8>>,
    /// The script's name, then its arguments. With none, the only device is output.
    pub arguments: Vec<Vec<u8>>,
    /// By handle, from 1.
    open: Vec<Option<OpenFile>>,
}

/// A handle works on a copy, which replaces the file when a writer flushes or closes it.
struct OpenFile {
    name: Vec<u8>,
    bytes: Vec<u8>,
    mode: Cell,
    position: usize,
}

impl Devices for Sandbox {
    fn slots(&self) -> &[(Cell, Cell)] {
        let all = &[(0, OUTPUT), (0, FILES), (0, SCRIPTING), (0, UNIX)];
        if self.arguments.is_empty() { &all[..1] } else { all }
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        match (kind, machine.pop()?) {
            (OUTPUT, c) => self.output.push(c as u8),
            (FILES, 0) => {
                let (mode, name) = (machine.pop()?, machine.pop()?);
                machine.push(self.open(machine.string(name)?, mode).unwrap_or(0))?;
            }
            (FILES, 7) => {
                let name = machine.pop()?;
                self.files.remove(&machine.string(name)?);
            }
            (FILES, operation @ 1..=8) => self.use_file(operation, machine)?,
            (SCRIPTING, 0) => machine.push(self.arguments.len() as Cell - 1)?,
            (SCRIPTING, operation @ (1 | 3)) => {
                let index = if operation == 1 { machine.pop()? as u32 as usize + 1 } else { 0 };
                let buffer = machine.pop()?;
                machine.store_string(buffer, self.arguments.get(index).map_or(&[], |text| text))?;
                machine.push(buffer)?;
            }
            (UNIX, 6) => return Err(Trap::Exit(machine.pop()?)),
            (_, operation) => return Err(Trap::UnknownOperation(operation)),
        }
        Ok(())
    }
}

impl Sandbox {
    /// The modes are 0 read, 1 write, 2 append and 3 update.
    fn open(&mut self, name: Vec<u8>, mode: Cell) -> Option<Cell> {
        self.open.resize_with(MOST_OPEN, || None);
        let index = self.open.iter().position(Option::is_none)?;
        let bytes = match mode {
            0 | 3 => self.files.get(&name)?.clone(),
            1 => Vec::new(),
            2 => self.files.get(&name).cloned().unwrap_or_default(),
            _ => return None,
        };
        let position = if mode == 2 { bytes.len() } else { 0 };
        self.open[index] = Some(OpenFile { name, bytes, mode, position });
        Some(index as Cell + 1)
    }

    fn use_file(&mut self, operation: Cell, machine: &mut Machine) -> Result<(), Trap> {
        let handle = machine.pop()?;
        let closed = Trap::BadHandle(handle);
        let slot = self.open.get_mut((handle as usize).wrapping_sub(1)).ok_or(closed)?;
        let OpenFile { name, bytes, mode, position } = slot.as_mut().ok_or(closed)?;
        match operation {
            2 => {
                let byte = bytes.get(*position).filter(|_| matches!(mode, 0 | 3));
                *position += usize::from(byte.is_some());
                machine.push(byte.map_or(0, |&byte| byte.into()))?;
            }
            3 if *mode == 0 => return Err(closed),
            3 => {
                let at = if *mode == 2 { bytes.len() } else { *position };
                bytes.resize(bytes.len().max(at + 1), 0);
                (bytes[at], *position) = (machine.pop()? as u8, at + 1);
            }
            4 => machine.push(*position as Cell)?,
            5 => *position = (machine.pop()?.max(0) as usize).min(bytes.len()),
            6 => machine.push(bytes.len() as Cell)?,
            _ if *mode != 0 => drop(self.files.insert(name.clone(), bytes.clone())),
            _ => {}
        }
        slot.take_if(|_| operation == 1);
        Ok(())
    }
}
