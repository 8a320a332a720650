//! Finds an element's properties by the names that programs give them.

use glam::{DVec4, Vec4};
use ply_rs_bw::ply::{ElementDef, PropertyType, ScalarType};

use super::rows::Row;
use crate::source::scene::geometry::Attributes;

/// The place of the first of `names` that the element has as a list.
pub fn list(element: &ElementDef, names: &[&str]) -> Option<usize> {
    let is_list = |&place: &usize| matches!(element.properties[place].data_type, PropertyType::List(..));
    names.iter().filter_map(|name| element.properties.get_index_of(*name)).find(is_list)
}

/// Scalar properties that belong together.
#[derive(Clone, Copy)]
pub struct Columns<const N: usize>([usize; N]);

impl<const N: usize> Columns<N> {
    /// By the first of the `spellings` that the element has in full.
    pub fn find(element: &ElementDef, spellings: &[[&str; N]]) -> Option<Self> {
        let place = |name: &str| {
            let mut properties = element.properties.iter();
            properties.position(|(known, it)| {
                known.eq_ignore_ascii_case(name) && matches!(it.data_type, PropertyType::Scalar(_))
            })
        };
        spellings
            .iter()
            .map(|names| names.map(place))
            .find(|places| !places.contains(&None))
            .map(|places| Self(places.map(Option::unwrap_or_default)))
    }

    pub fn read(self, row: &Row) -> [f64; N] {
        self.0.map(|place| row.get(place)[0])
    }
}

#[derive(Clone, Copy)]
pub struct Color {
    rgb: Columns<3>,
    alpha: Option<Columns<1>>,
    /// The values that stand for 1.
    full: DVec4,
}

impl Color {
    pub fn find(element: &ElementDef) -> Option<Self> {
        let spellings = [["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"], ["r", "g", "b"]];
        let rgb = Columns::find(element, &spellings)?;
        let alpha = Columns::find(element, &[["alpha"], ["diffuse_alpha"]]);
        let full = |place: usize| match element.properties[place].data_type {
            PropertyType::Scalar(ScalarType::Float | ScalarType::Double) => 1.0,
            PropertyType::Scalar(ScalarType::UShort) => 65535.0,
            _ => 255.0,
        };
        let [red, green, blue] = rgb.0.map(full);
        Some(Self { rgb, alpha, full: DVec4::new(red, green, blue, alpha.map_or(1.0, |alpha| full(alpha.0[0]))) })
    }

    pub fn read(self, row: &Row) -> [u8; 4] {
        let [red, green, blue] = self.rgb.read(row);
        let [alpha] = self.alpha.map_or([1.0], |alpha| alpha.read(row));
        let color = (DVec4::new(red, green, blue, alpha) / self.full).as_vec4();
        // Some programs write 0 to 255 as floats.
        let scale = Vec4::splat(if color.truncate().max_element() > 1.5 { 255.0 } else { 1.0 }).with_w(1.0);
        Attributes::NONE.with_color(color / scale).color
    }
}
