//! The two ends of the pixel pipes: who gets each primitive, and where their packets go at last.

use std::rc::Rc;

use super::socket::Receiver;
use super::wires::PixelPipe;
use crate::chip::clock::{Cycle, Outlet, ones};
use crate::chip::config::Chip;
use crate::chip::packet::{Dealing, Marker, Packet, Primitive, Retired};

type Dealt = Packet<Rc<Primitive>>;

/// In immediate mode a primitive goes to each pipe that owns any of its box. In tiled mode a tile goes to the next
/// pipe whose rasterizer has none. Other markers go to all.
pub struct Dealer {
    dealing: Dealing,
    /// The tiles that each pipe has been given, and the pipe of the last.
    tiles: Vec<u64>,
    last: usize,
    is_in_tile: bool,
}

impl Dealer {
    pub fn new(chip: &Chip) -> Self {
        let pipes = chip.pixel.pipes as usize;
        Self { dealing: Dealing::new(chip), tiles: vec![0; pipes], last: pipes - 1, is_in_tile: false }
    }
}

/// The dealer with its pipes, for one cycle.
pub struct Deal<'a> {
    pub dealer: &'a mut Dealer,
    pub pipes: &'a mut [PixelPipe],
    pub now: Cycle,
}

impl Deal<'_> {
    /// A bit for each pipe that gets the packet; none if it is a tile and no pipe is free.
    fn takers(&self, packet: &Dealt) -> u64 {
        let dealer = &*self.dealer;
        let count = self.pipes.len();
        match packet {
            _ if count == 1 || dealer.is_in_tile => 1 << dealer.last,
            Packet::Marker(Marker::TileBegin(tile)) => {
                let is_free = |&pipe: &usize| self.pipes[pipe].signals.walked_tiles.get(self.now) == dealer.tiles[pipe];
                let may_take = |&pipe: &usize| !dealer.dealing.has_policy() || dealer.dealing.owner(tile.rect) == pipe;
                (1..=count)
                    .map(|step| (dealer.last + step) % count)
                    .filter(may_take)
                    .find(is_free)
                    .map_or(0, |pipe| 1 << pipe)
            }
            Packet::Marker(_) => (1 << count) - 1,
            Packet::Data(primitive) => dealer.dealing.owners(primitive.reach()).into(),
        }
    }
}

impl Receiver<Dealt> for Deal<'_> {
    fn outlet(&mut self, now: Cycle) -> impl Outlet<Dealt> {
        // Each FIFO must know the cycle before it is asked for room.
        for pipe in self.pipes.iter_mut() {
            pipe.stages.raster.input.outlet(now);
        }
        self
    }
}

impl Outlet<Dealt> for Deal<'_> {
    fn has_room(&self, packet: &Dealt) -> bool {
        let takers = self.takers(packet);
        takers != 0 && ones(takers).all(|pipe| self.pipes[pipe].stages.raster.input.has_room(packet))
    }

    fn push(&mut self, packet: Dealt) {
        let takers = self.takers(&packet);
        match packet {
            Packet::Marker(Marker::TileBegin(_)) => {
                self.dealer.last = takers.trailing_zeros() as usize;
                self.dealer.tiles[self.dealer.last] += 1;
                self.dealer.is_in_tile = true;
            }
            Packet::Marker(Marker::TileEnd(_)) => self.dealer.is_in_tile = false,
            _ => {}
        }
        ones(takers).for_each(|pipe| self.pipes[pipe].stages.raster.input.push(packet.clone()));
    }
}

/// Takes whatever leaves a pipe.
pub struct Sink;

impl Receiver<Retired> for Sink {
    #[inline(always)]
    fn outlet(&mut self, _: Cycle) -> impl Outlet<Retired> {
        Sink
    }
}

impl Outlet<Retired> for Sink {
    #[inline(always)]
    fn has_room(&self, _: &Retired) -> bool {
        true
    }

    #[inline(always)]
    fn push(&mut self, _: Retired) {}
}
