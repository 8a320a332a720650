//! A unit in its place: with its name, its shell and the FIFO that feeds it.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::chip::clock::{Counter, Cycle, Fifo, Gauge, Meter, Outlet, Schedule, Storage, Time, Units};
use crate::chip::config::Chip;
use crate::chip::memory::{Accesses, MemorySystem, PortId};
use crate::chip::packet::{Payload, Tapped, Tapper, Widths};
use crate::chip::unit::{Shell, Side, SideUnit, Unit};

pub struct Socket<U: Unit> {
    name: &'static str,
    pub is_present: bool,
    pub input: Fifo<U::In>,
    pub shell: Shell<U>,
    tapper: Tapper,
    buffer_tap: Option<&'static str>,
}

pub struct SideSocket<U> {
    name: &'static str,
    is_present: bool,
    pub bit: Units,
    port: PortId,
    accesses: Accesses,
    meter: Meter,
    unit: U,
}

/// Makes the sockets of a chain, in order.
pub struct Builder<'a> {
    pub chip: &'a Chip,
    /// The number of the pipe, which stands in the stages' names if there are several.
    pub pipe: Option<usize>,
    pub memory: &'a MemorySystem,
    pub schedule: &'a Schedule,
    /// The bit of the next socket, and that of the last one that is present.
    pub bit: Units,
    pub producer: Units,
}

impl Builder<'_> {
    /// `raster` becomes `raster.2`. Each such name is made once and kept for good, since views hand out `&'static str`.
    fn numbered(&self, name: &'static str) -> &'static str {
        static NAMES: Mutex<BTreeMap<(&str, usize), &str>> = Mutex::new(BTreeMap::new());
        let Some(pipe) = self.pipe.filter(|_| self.chip.pixel.pipes > 1) else { return name };
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        names.entry((name, pipe)).or_insert_with(|| format!("{name}.{pipe}").leak())
    }

    fn take_bit(&mut self) -> Units {
        let bit = self.bit;
        self.bit <<= 1;
        bit
    }

    pub fn socket<U: Unit>(&mut self, name: &'static str, is_present: bool) -> Socket<U> {
        let shell = Shell::new(self.chip, self.pipe.unwrap_or(0), self.memory, self.take_bit());
        let input = Fifo::new(shell.spec.fifo, self.schedule.bell(self.producer), self.schedule.bell(shell.bit));
        if is_present {
            self.producer = shell.bit;
        }
        let buffer_tap = U::BUFFER_TAP.map(|name| self.numbered(name));
        Socket { name: self.numbered(name), is_present, input, shell, tapper: Tapper::default(), buffer_tap }
    }

    pub fn side_socket<U: SideUnit>(&mut self, name: &'static str, is_present: bool) -> SideSocket<U> {
        let port = U::CLIENT.port(self.pipe.unwrap_or(0));
        SideSocket {
            name: self.numbered(name),
            is_present,
            bit: self.take_bit(),
            port,
            accesses: self.memory.accesses(port).0,
            meter: Meter::default(),
            unit: U::new(self.chip),
        }
    }
}

impl<U: Unit> Socket<U> {
    #[inline(always)]
    pub fn tick(
        &mut self,
        now: Cycle,
        mut ports: U::Ports<'_>,
        memory: &mut MemorySystem,
        schedule: &mut Schedule,
        mut output: impl Outlet<U::Out>,
    ) {
        let mut port = memory.port(self.shell.port);
        match self.shell.tick(now, self.input.inlet(now), &mut output, &mut ports, &mut port) {
            Some(cycle) => schedule.wake_at(now, cycle, self.shell.bit),
            None => schedule.wake(self.shell.bit),
        }
    }
}

impl<U: SideUnit> SideSocket<U> {
    pub fn tick(&mut self, now: Cycle, ports: U::Ports<'_>, memory: &mut MemorySystem, schedule: &mut Schedule) {
        if self.is_present {
            let side = Side {
                memory: memory.port(self.port),
                accesses: &mut self.accesses,
                meter: &mut self.meter,
                bit: self.bit,
            };
            let cycle = self.unit.tick(now, ports, side);
            schedule.wake_at(now, cycle, self.bit);
        }
    }
}

/// What takes the output of a chain's last stage.
pub trait Receiver<T> {
    /// Call once a cycle at most.
    fn outlet(&mut self, now: Cycle) -> impl Outlet<T>;
}

/// The FIFO of a stage that a chip may lack, or what comes after that stage.
pub enum Either<A, B> {
    Next(A),
    After(B),
}

impl<T, A: Outlet<T>, B: Outlet<T>> Outlet<T> for Either<A, B> {
    #[inline(always)]
    fn has_room(&self, packet: &T) -> bool {
        match self {
            Either::Next(outlet) => outlet.has_room(packet),
            Either::After(outlet) => outlet.has_room(packet),
        }
    }

    #[inline(always)]
    fn push(&mut self, packet: T) {
        match self {
            Either::Next(outlet) => outlet.push(packet),
            Either::After(outlet) => outlet.push(packet),
        }
    }
}

/// A stage as views and reports see it.
pub struct Status<'a> {
    pub name: &'static str,
    pub is_present: bool,
    pub is_beside: bool,
    pub meter: &'a Meter,
    pub job: u32,
    pub packets_in: u64,
    pub packets_out: u64,
    pub work: Time,
    pub period: Time,
    /// The FIFO before it.
    pub fifo: Option<&'a Gauge>,
}

/// The name of a tap, and the packets that have not been taken from it.
pub type Tap = (&'static str, Vec<Tapped>);

/// A socket, whatever its types.
pub trait Stage {
    fn status(&self) -> Status<'_>;
    fn list_counters(&self, into: &mut Vec<Counter>);
    fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage);
    /// The width of its FIFO.
    fn entry_bits(&self, _: &Widths) -> u64 {
        0
    }
    fn buffer_tap(&self) -> Option<&'static str> {
        None
    }
    /// From now on keeps a copy of each packet that passes the tap, if that is one of its own.
    fn tap(&mut self, _name: &str) {}
    /// Adds those copies to their taps.
    fn drain_taps(&mut self, _: &mut [Tap]) {}
}

impl<U: Unit<In: Into<Payload>>> Stage for Socket<U> {
    fn status(&self) -> Status<'_> {
        let Self { name, is_present, input, shell, .. } = self;
        Status {
            name,
            is_present: *is_present,
            is_beside: false,
            meter: &shell.meter,
            job: shell.unit.job(),
            packets_in: input.gauge.popped.total,
            packets_out: shell.sent,
            work: shell.throttle.work,
            period: shell.spec.period,
            fifo: (shell.spec.fifo > 0).then_some(&input.gauge),
        }
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.shell.unit.list_counters(into);
    }

    fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage) {
        self.shell.count_storage(chip, widths, storage);
    }

    fn entry_bits(&self, widths: &Widths) -> u64 {
        self.shell.unit.bits(widths).input
    }

    fn buffer_tap(&self) -> Option<&'static str> {
        self.buffer_tap
    }

    fn tap(&mut self, name: &str) {
        if name == self.name {
            self.input.tap.get_or_insert_default();
        } else if let Some(tap) = self.shell.unit.buffer_tap().filter(|_| self.buffer_tap == Some(name)) {
            tap.turn_on();
        }
    }

    fn drain_taps(&mut self, taps: &mut [Tap]) {
        for (name, packets) in taps {
            if let Some(copies) = self.input.tap.as_mut().filter(|_| *name == self.name) {
                packets.extend(copies.drain(..).map(|(cycle, packet)| self.tapper.follow(cycle, packet.into())));
            } else if let Some(tap) = self.shell.unit.buffer_tap().filter(|_| self.buffer_tap == Some(name)) {
                tap.drain(packets);
            }
        }
    }
}

impl<U: SideUnit> Stage for SideSocket<U> {
    fn status(&self) -> Status<'_> {
        let (operations, work) = self.unit.work();
        Status {
            name: self.name,
            is_present: self.is_present,
            is_beside: true,
            meter: &self.meter,
            job: 0,
            packets_in: operations,
            packets_out: operations,
            work,
            period: self.unit.period(),
            fifo: None,
        }
    }

    fn count_storage(&self, chip: &Chip, widths: &Widths, storage: &mut Storage) {
        self.unit.count_storage(chip, widths, storage);
    }

    fn list_counters(&self, into: &mut Vec<Counter>) {
        self.unit.list_counters(into);
    }
}
