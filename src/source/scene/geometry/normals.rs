//! Normals for corners that have none.

use glam::{DVec3, Vec3};

use super::Mesh;

/// Looking at every pair of faces around a vertex would take too long past this many.
const MOST_COMPARED: usize = 64;

/// A face's corner, as one of those around its position.
struct Wedge {
    position: u32,
    corner: u32,
    face: u32,
    angle: f32,
}

impl Mesh {
    /// Averages the faces around each corner, weighted by their angles, but not across a fold of over `crease` degrees.
    /// Normals that point behind their face are turned round, since lighting trusts the winding.
    pub fn complete_normals(&mut self, crease: f64) {
        let normals: Vec<DVec3> = self.faces.iter().map(|face| self.area_normal(face).normalize_or_zero()).collect();
        for (face, normal) in self.faces.iter().zip(&normals) {
            let corners = &mut self.corners[face.corners()];
            if corners.iter().all(|corner| corner.attributes.normal.dot(normal.as_vec3()) < 0.0) {
                corners.iter_mut().for_each(|corner| corner.attributes.normal *= -1.0);
            }
        }
        if self.corners.iter().all(|corner| corner.attributes.normal != Vec3::ZERO) {
            return;
        }
        let mut wedges = Vec::with_capacity(self.corners.len());
        for (face, number) in self.faces.iter().zip(0u32..) {
            let corners = self.corners_of(face);
            let at = |index: usize| self.position(&corners[index % corners.len()]);
            for (index, corner) in face.corners().enumerate() {
                let (next, last) = (at(index + 1) - at(index), at(index + corners.len() - 1) - at(index));
                let angle = libm::atan2(next.cross(last).length(), next.dot(last)) as f32;
                wedges.push(Wedge { position: corners[index].position, corner: corner as u32, face: number, angle });
            }
        }
        wedges.sort_unstable_by_key(|wedge| (wedge.position, wedge.corner));
        let least_cosine = libm::cos(crease.to_radians());
        for around in wedges.chunk_by(|a, b| a.position == b.position) {
            for &Wedge { corner, face, .. } in around {
                let own = normals[face as usize];
                let normal = &mut self.corners[corner as usize].attributes.normal;
                if *normal == Vec3::ZERO {
                    let sum: DVec3 = (around.iter().step_by(around.len().div_ceil(MOST_COMPARED)))
                        .map(|other| (normals[other.face as usize], f64::from(other.angle)))
                        .filter(|(other, _)| other.dot(own) >= least_cosine)
                        .map(|(other, angle)| other * angle)
                        .sum();
                    *normal = sum.normalize_or(own.normalize_or(DVec3::Y)).as_vec3();
                }
            }
        }
    }

    /// Gives the last face's corners that have no normal the face's own.
    pub fn flatten_last_face(&mut self) {
        let Some(face) = self.faces.last() else { return };
        let normal = self.area_normal(face).normalize_or_zero().as_vec3();
        for corner in self.corners[face.corners()].iter_mut().filter(|corner| corner.attributes.normal == Vec3::ZERO) {
            corner.attributes.normal = normal;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::shapes;

    #[test]
    fn a_cube_is_faceted_below_its_crease_angle_and_round_above() {
        let mut faceted = shapes::cube();
        let mut round = shapes::cube();
        faceted.complete_normals(89.0);
        assert!(faceted.corners.iter().all(|corner| corner.attributes.normal.abs().max_element() == 1.0));
        round.complete_normals(91.0);
        for corner in &round.corners {
            assert!(corner.attributes.normal.as_dvec3().abs_diff_eq(round.position(corner).normalize(), 1e-6));
        }
    }
}
