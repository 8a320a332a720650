//! The handlers of the calls, a table for each topic.

mod array;
mod buffer;
mod draw;
mod enable;
mod evaluator;
mod fog;
mod fragment;
mod immediate;
mod lighting;
mod list;
mod pixel_store;
mod platform;
mod programmable;
mod raster;
mod raster_position;
mod rectangle;
mod stack;
mod texture_image;
mod texture_object;
mod texture_unit;
mod transform;
mod unpack;
mod window;

use super::instance::Entry;

pub const TABLES: &[&[Entry]] = &[
    array::CALLS,
    buffer::CALLS,
    draw::CALLS,
    enable::CALLS,
    evaluator::CALLS,
    fog::CALLS,
    fragment::CALLS,
    immediate::CALLS,
    lighting::CALLS,
    list::CALLS,
    pixel_store::CALLS,
    platform::CALLS,
    programmable::CALLS,
    raster::CALLS,
    raster_position::CALLS,
    rectangle::CALLS,
    stack::CALLS,
    texture_image::CALLS,
    texture_object::CALLS,
    texture_unit::CALLS,
    transform::CALLS,
    window::CALLS,
];
