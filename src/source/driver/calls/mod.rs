//! The handlers of the calls, a table for each topic.

mod array;
mod attribute_list;
mod blit;
mod buffer;
mod clear;
mod compressed;
mod config;
mod draw;
mod draw_texture;
mod drawable;
mod enable;
mod evaluator;
mod fetch;
mod fog;
mod fragment;
mod framebuffer;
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

use super::instance::Entry;

pub const TABLES: &[&[Entry]] = &[
    array::CALLS,
    blit::CALLS,
    buffer::CALLS,
    clear::CALLS,
    compressed::CALLS,
    config::CALLS,
    draw::CALLS,
    draw_texture::CALLS,
    drawable::CALLS,
    enable::CALLS,
    evaluator::CALLS,
    fog::CALLS,
    fragment::CALLS,
    framebuffer::CALLS,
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
];
