//! The device tables: what each dialect finds in the slots of its machine.

use nga_host::Cell;

/// The version and type of the device in each slot.
pub type DeviceTable = &'static [(Cell, Cell)];

/// The devices of 2019.
pub const OF_2019: DeviceTable = &[
    (0, 0),
    (0, 1),
    (0, 4),
    (1, 2),
    (0, 9),
    (0, 8),
    (0, 5),
    (0, 10),
    (0, 1000),
    (0, 2001),
    (0, 2002),
];
