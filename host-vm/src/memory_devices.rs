//! Devices that live in memory: output, files, arguments and exit.

use crate::cell::Cell;
use crate::device::{FILES, OUTPUT, SCRIPTING, UNIX, file, mode, scripting, unix};
use crate::machine::{Devices, Machine};
use crate::trap::Trap;
use std::collections::BTreeMap;

/// Opening more files than this fails.
const MOST_OPEN: usize = 128;

#[derive(Default)]
pub struct MemoryDevices {
    /// What the program has printed.
    pub output: Vec<u8>,
    /// Every file that exists, by name.
    pub files: BTreeMap<Vec<u8>, Vec<u8>>,
    /// The script's name, then its arguments. With none, the only device is output.
    pub arguments: Vec<Vec<u8>>,
    /// By handle, from 1.
    open: BTreeMap<Cell, OpenFile>,
}

impl Devices for MemoryDevices {
    fn slots(&self) -> &[(Cell, Cell)] {
        let all = &[(0, OUTPUT), (0, FILES), (0, SCRIPTING), (0, UNIX)];
        if self.arguments.is_empty() { &all[..1] } else { all }
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        match (kind, machine.pop()?) {
            (OUTPUT, c) => {
                self.output.push(c as u8);
                Ok(())
            }
            (FILES, file::OPEN) => self.open(machine),
            (FILES, file::CLOSE) => self.close(machine.pop()?),
            (FILES, file::READ) => self.file(machine.pop()?)?.read(machine),
            (FILES, file::WRITE) => self.write(machine),
            (FILES, file::TELL) => self.file(machine.pop()?)?.tell(machine),
            (FILES, file::SEEK) => self.file(machine.pop()?)?.seek(machine),
            (FILES, file::SIZE) => self.file(machine.pop()?)?.size(machine),
            (FILES, file::DELETE) => self.delete(machine),
            (FILES, file::FLUSH) => self.flush(machine.pop()?),
            (SCRIPTING, scripting::ARGUMENT_COUNT) => {
                machine.push(self.arguments.len() as Cell - 1)
            }
            (SCRIPTING, scripting::ARGUMENT) => {
                let index = machine.pop()? as u32 as usize;
                self.copy_argument(index + 1, machine)
            }
            (SCRIPTING, scripting::SCRIPT_NAME) => self.copy_argument(0, machine),
            (UNIX, unix::EXIT) => Err(Trap::Exit(machine.pop()?)),
            (_, operation) => Err(Trap::UnknownOperation(operation)),
        }
    }
}

impl MemoryDevices {
    /// Lets a faster engine read a file by itself: gives its bytes, and the position in them.
    #[doc(hidden)]
    pub fn reading(&mut self, handle: Cell) -> Option<(&[u8], &mut usize)> {
        let file = self.open.get_mut(&handle).filter(|file| file.mode == mode::READ)?;
        Some((&file.bytes, &mut file.position))
    }

    /// `buffer -- buffer`: an argument that is missing is empty.
    fn copy_argument(&self, index: usize, machine: &mut Machine) -> Result<(), Trap> {
        let buffer = machine.pop()?;
        machine.store_string(buffer, self.arguments.get(index).map_or(&[], |text| text))?;
        machine.push(buffer)
    }

    fn open(&mut self, machine: &mut Machine) -> Result<(), Trap> {
        let (mode, name) = (machine.pop()?, machine.pop()?);
        let name = machine.string(name)?;
        let bytes = match mode {
            mode::READ | mode::UPDATE => self.files.get(&name).cloned(),
            mode::WRITE => Some(Vec::new()),
            mode::APPEND => Some(self.files.get(&name).cloned().unwrap_or_default()),
            _ => None,
        };
        let handle = (1..=MOST_OPEN as Cell).find(|handle| !self.open.contains_key(handle));
        let (Some(handle), Some(bytes)) = (handle, bytes) else { return machine.push(0) };
        let position = if mode == mode::APPEND { bytes.len() } else { 0 };
        self.open.insert(handle, OpenFile { name, bytes, mode, position });
        machine.push(handle)
    }

    fn file(&mut self, handle: Cell) -> Result<&mut OpenFile, Trap> {
        self.open.get_mut(&handle).ok_or(Trap::BadHandle(handle))
    }

    fn write(&mut self, machine: &mut Machine) -> Result<(), Trap> {
        let handle = machine.pop()?;
        let file = self.file(handle)?;
        if file.mode == mode::READ {
            return Err(Trap::BadHandle(handle));
        }
        file.write(machine.pop()? as u8);
        Ok(())
    }

    fn flush(&mut self, handle: Cell) -> Result<(), Trap> {
        let file = self.open.get(&handle).ok_or(Trap::BadHandle(handle))?;
        if file.mode != mode::READ {
            self.files.insert(file.name.clone(), file.bytes.clone());
        }
        Ok(())
    }

    fn close(&mut self, handle: Cell) -> Result<(), Trap> {
        self.flush(handle)?;
        self.open.remove(&handle);
        Ok(())
    }

    fn delete(&mut self, machine: &mut Machine) -> Result<(), Trap> {
        let name = machine.pop()?;
        self.files.remove(&machine.string(name)?);
        Ok(())
    }
}

/// A handle works on a copy, which replaces the file when a writer flushes or closes it.
struct OpenFile {
    name: Vec<u8>,
    bytes: Vec<u8>,
    mode: Cell,
    /// Never past the end.
    position: usize,
}

impl OpenFile {
    fn read(&mut self, machine: &mut Machine) -> Result<(), Trap> {
        let is_readable = self.mode == mode::READ || self.mode == mode::UPDATE;
        if !is_readable || self.position == self.bytes.len() {
            return machine.push(0);
        }
        self.position += 1;
        machine.push(self.bytes[self.position - 1].into())
    }

    fn write(&mut self, byte: u8) {
        if self.mode == mode::APPEND {
            self.position = self.bytes.len();
        }
        match self.bytes.get_mut(self.position) {
            Some(old) => *old = byte,
            None => self.bytes.push(byte),
        }
        self.position += 1;
    }

    fn tell(&self, machine: &mut Machine) -> Result<(), Trap> {
        machine.push(self.position as Cell)
    }

    fn seek(&mut self, machine: &mut Machine) -> Result<(), Trap> {
        self.position = (machine.pop()?.max(0) as usize).min(self.bytes.len());
        Ok(())
    }

    fn size(&self, machine: &mut Machine) -> Result<(), Trap> {
        machine.push(self.bytes.len() as Cell)
    }
}
