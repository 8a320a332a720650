//! The matrix helpers. They work in f64 on the host, and reach the registers at the next draw.

use glam::{DMat4, DQuat, DVec3};

use super::words::Words;
use crate::error::Result;
use crate::source::{Encoder, frustum_matrix};

const MAX_STACK: usize = 256;
const STACK: [&str; 3] = ["identity", "push", "pop"];
const PROJECTIONS: [&str; 3] = ["perspective", "frustum", "ortho"];
const MOTIONS: [&str; 6] = ["translate", "scale", "rotate", "quaternion", "look_at", "multiply"];
/// Only in a `matrix` block.
const INVERSE: &str = "inverse_model_view";

pub const PERSPECTIVE_ORDER: &str =
    "`perspective` takes DEGREES NEAR FAR [ASPECT], where gluPerspective has the aspect second";

pub fn keywords() -> impl Iterator<Item = &'static str> {
    STACK.into_iter().chain(PROJECTIONS).chain(MOTIONS)
}

pub struct Transforms {
    model_view: DMat4,
    projection: DMat4,
    stack: Vec<DMat4>,
    /// The last window's width over its height.
    pub aspect: f64,
    is_changed: bool,
}

impl Default for Transforms {
    fn default() -> Self {
        let identity = DMat4::IDENTITY;
        Self { model_view: identity, projection: identity, stack: Vec::new(), aspect: 1.0, is_changed: false }
    }
}

impl Transforms {
    pub fn at_reset(&self) -> Self {
        Self { aspect: self.aspect, ..Self::default() }
    }

    pub fn flush(&mut self, encoder: &mut Encoder) {
        if std::mem::take(&mut self.is_changed) {
            encoder.set_transforms(self.model_view, self.projection);
        }
    }

    pub fn statement(&mut self, keyword: &str, words: &mut Words) -> Result<()> {
        match keyword {
            "identity" => self.model_view = DMat4::IDENTITY,
            "push" if self.stack.len() == MAX_STACK => {
                return Err(words.error(format_args!("the stack holds at most {MAX_STACK} matrices")));
            }
            "push" => self.stack.push(self.model_view),
            "pop" => self.model_view = self.stack.pop().ok_or_else(|| words.error("this `pop` has no `push`"))?,
            _ if PROJECTIONS.contains(&keyword) => self.projection = self.factor(keyword, words)?,
            _ => self.model_view = multiply(self.model_view, self.factor(keyword, words)?, words)?,
        }
        self.is_changed = true;
        Ok(())
    }

    pub fn model_view(&self) -> DMat4 {
        self.model_view
    }

    /// The matrix of one line of a `matrix` block.
    pub fn block_line(&self, words: &mut Words) -> Result<DMat4> {
        let helpers = [&PROJECTIONS[..], &MOTIONS, &[INVERSE]].concat();
        self.factor(helpers[words.choice("matrix helper", &helpers)?], words)
    }

    /// The matrix that a helper stands for.
    fn factor(&self, keyword: &str, words: &mut Words) -> Result<DMat4> {
        let factor = match keyword {
            "translate" => {
                DMat4::from_translation(DVec3::new(words.float()?, words.float()?, words.or(0.0, Words::float)?))
            }
            "scale" => {
                let x = words.float()?;
                let [y, z] = words.or([x; 2], |words| Ok([words.float()?, words.or(1.0, Words::float)?]))?;
                DMat4::from_scale(DVec3::new(x, y, z))
            }
            "rotate" => {
                let degrees = words.float()?;
                let axis = words.or(DVec3::Z, vector)?;
                DMat4::from_axis_angle(axis / axis.length(), degrees.to_radians())
            }
            "quaternion" => {
                let turn = DQuat::from_array(words.floats()?);
                DMat4::from_quat(turn / turn.length())
            }
            "look_at" => look_at(vector(words)?, vector(words)?, words.or(DVec3::Y, vector)?),
            "multiply" => DMat4::from_cols_array(&words.floats()?).transpose(),
            "perspective" => {
                let [degrees, near, far] = words.floats()?;
                let top = near * libm::tan(degrees.to_radians() / 2.0);
                let right = top * words.or(self.aspect, Words::float)?;
                frustum_matrix([-right, right, -top, top, near, far])
            }
            "frustum" => frustum_matrix(words.floats()?),
            "ortho" => ortho(words.floats()?, words.or([-1.0, 1.0], Words::floats)?),
            _ => self.model_view.inverse(),
        };
        if !factor.is_finite() {
            let cause = match keyword {
                "perspective" => &format!("the angle, near and far − near must not be 0; {PERSPECTIVE_ORDER}"),
                "look_at" => "the eye is at the centre, or looks along the up vector, which is +y unless given",
                _ => "an axis, a length or a range is zero",
            };
            return Err(words.line_error(format_args!("this gives no matrix: {cause}")));
        }
        Ok(factor)
    }
}

/// Refuses a product that overflows, of which the registers would get zeros. `words` are those of the factor.
pub fn multiply(so_far: DMat4, factor: DMat4, words: &Words) -> Result<DMat4> {
    let product = so_far * factor;
    if !product.is_finite() {
        return Err(words.line_error("with this the matrix grows past the largest number"));
    }
    Ok(product)
}

pub fn vector(words: &mut Words) -> Result<DVec3> {
    words.floats().map(DVec3::from_array)
}

fn look_at(eye: DVec3, centre: DVec3, up: DVec3) -> DMat4 {
    let back = (eye - centre) / eye.distance(centre);
    let right = up.cross(back) / up.cross(back).length();
    let [x, y, z] = [right, back.cross(right), back].map(|axis| axis.extend(-axis.dot(eye)).to_array());
    DMat4::from_cols_array_2d(&[x, y, z, [0.0, 0.0, 0.0, 1.0]]).transpose()
}

fn ortho([left, right, bottom, top]: [f64; 4], [near, far]: [f64; 2]) -> DMat4 {
    let (low, high) = (DVec3::new(left, bottom, -near), DVec3::new(right, top, -far));
    DMat4::from_scale(2.0 / (high - low)) * DMat4::from_translation(-(low + high) / 2.0)
}
