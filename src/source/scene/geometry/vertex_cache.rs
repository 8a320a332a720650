//! An order of triangles that reuses transformed vertices: the Tipsify method of Sander, Nehab and Barczak.

use super::{Model, Triangle};

/// The entries of the first-in first-out cache that the order is made for.
const CACHE: usize = 16;

/// Reorders the triangles, and groups them by material.
pub fn optimize(model: &mut Model) {
    let mut around = vec![Vec::new(); model.vertices.len()];
    for (number, triangle) in model.triangles.iter().enumerate() {
        triangle.vertices.iter().for_each(|&vertex| around[vertex as usize].push(number as u32));
    }
    let mut waiting: Vec<usize> = around.iter().map(Vec::len).collect();
    let mut entered = vec![0; around.len()];
    let mut now = CACHE + 1;
    let mut done = vec![false; model.triangles.len()];
    let mut order = Vec::<Triangle>::with_capacity(done.len());
    let mut fallback: Vec<usize> = (0..around.len()).rev().collect();
    let mut next = None;
    while let Some(hub) = next.or_else(|| fallback.pop()) {
        let first_touched = fallback.len();
        for number in std::mem::take(&mut around[hub]) {
            if std::mem::replace(&mut done[number as usize], true) {
                continue;
            }
            let triangle = model.triangles[number as usize];
            order.push(triangle);
            for vertex in triangle.vertices.map(|vertex| vertex as usize) {
                fallback.push(vertex);
                waiting[vertex] -= 1;
                if now - entered[vertex] > CACHE {
                    entered[vertex] = now;
                    now += 1;
                }
            }
        }
        // The oldest vertex that will still be cached when its own fan is done.
        let priority = |&vertex: &usize| Some(now - entered[vertex]).filter(|age| age + 2 * waiting[vertex] <= CACHE);
        next = fallback[first_touched..].iter().copied().filter(|&vertex| waiting[vertex] > 0).max_by_key(priority);
    }
    order.sort_by_key(|triangle| triangle.material);
    model.triangles = order;
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::super::shapes;
    use super::*;

    fn misses_per_triangle(model: &Model) -> f64 {
        let mut cache = VecDeque::from([u32::MAX; CACHE]);
        let mut misses = 0.0;
        for vertex in model.triangles.iter().flat_map(|triangle| triangle.vertices) {
            if !cache.contains(&vertex) {
                cache.pop_front();
                cache.push_back(vertex);
                misses += 1.0;
            }
        }
        misses / model.triangles.len() as f64
    }

    #[test]
    fn the_same_triangles_need_fewer_vertices_transformed() {
        let mut rows = Model::new(shapes::torus(40), 45.0);
        let mut model = rows.clone();
        optimize(&mut model);
        assert!(misses_per_triangle(&rows) > 1.0 && misses_per_triangle(&model) < 0.7);
        rows.triangles.sort();
        model.triangles.sort();
        assert_eq!(rows.triangles, model.triangles);
    }
}
