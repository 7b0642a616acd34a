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

struct OpenFile {
    name: Vec<u8>,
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
        let position = match mode {
            0 | 3 => self.files.get(&name).map(|_| 0)?,
            1 => self.files.insert(name.clone(), Vec::new()).map_or(0, |_| 0),
            2 => self.files.entry(name.clone()).or_default().len(),
            _ => return None,
        };
        self.open[index] = Some(OpenFile { name, mode, position });
        Some(index as Cell + 1)
    }

    fn use_file(&mut self, operation: Cell, machine: &mut Machine) -> Result<(), Trap> {
        let handle = machine.pop()?;
        let closed = Trap::BadHandle(handle);
        let slot = self.open.get_mut((handle as usize).wrapping_sub(1)).ok_or(closed)?;
        let file = slot.as_mut().ok_or(closed)?;
        let mut deleted = Vec::new();
        let bytes = self.files.get_mut(&file.name).unwrap_or(&mut deleted);
        match operation {
            1 => *slot = None,
            2 => {
                let byte = bytes.get(file.position).filter(|_| matches!(file.mode, 0 | 3));
                file.position += usize::from(byte.is_some());
                machine.push(byte.map_or(0, |&byte| byte.into()))?;
            }
            3 if file.mode == 0 => return Err(closed),
            3 => {
                let at = if file.mode == 2 { bytes.len() } else { file.position };
                bytes.resize(bytes.len().max(at + 1), 0);
                (bytes[at], file.position) = (machine.pop()? as u8, at + 1);
            }
            4 => machine.push(file.position as Cell)?,
            5 => file.position = (machine.pop()?.max(0) as usize).min(bytes.len()),
            6 => machine.push(bytes.len() as Cell)?,
            _ => {}
        }
        Ok(())
    }
}
