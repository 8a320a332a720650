//! The search against formulas whose answer is known, and the reading of cells.

use std::collections::BTreeSet;

use super::cells::Sheet;
use super::findings::Finding;
use super::parameter::{Grid, Parameter, Point};
use super::{Fit, Predictor};
use crate::chip::config::Chip;
use crate::error::Result;

struct Formula {
    cycles: fn(&[f64]) -> Vec<f64>,
    points: BTreeSet<Point>,
}

impl Predictor for Formula {
    fn predict(&mut self, points: &[Point], rows: &[usize]) -> Result<Vec<Option<Vec<u64>>>> {
        self.points.extend(points.iter().cloned());
        let at = |point: &Point| {
            let cycles = (self.cycles)(&point.iter().map(|&value| value as f64 / 1e6).collect::<Vec<_>>());
            (!cycles.is_empty()).then(|| rows.iter().map(|&row| cycles[row] as u64).collect())
        };
        Ok(points.iter().map(at).collect())
    }
}

fn parameters(bounds: &str) -> Vec<Parameter> {
    let bounds: Vec<_> = bounds.split(' ').map(|bounds| bounds.parse().unwrap()).collect();
    Parameter::all(&bounds, &Chip::default()).unwrap()
}

/// The fit, its values, and the number of points that it ran.
fn fit(bounds: &str, cycles: fn(&[f64]) -> Vec<f64>, measured: &[f64]) -> (Fit, Vec<f64>, usize) {
    let mut formula = Formula { cycles, points: BTreeSet::new() };
    let measured: Vec<u64> = measured.iter().map(|&cycles| cycles as u64).collect();
    let fit = Fit::find(&parameters(bounds), &measured, &mut formula).unwrap();
    let values = fit.point.iter().map(|&value| value as f64 / 1e6).collect();
    (fit, values, formula.points.len())
}

#[test]
fn a_key_tells_its_own_kind() {
    let all = parameters("vertex.rate=1..4 memory.latency=0..9 memory.banks=1..8 raster.tile=8..64 fifo.depth=1..2");
    let grids: Vec<_> = all.iter().map(|parameter| parameter.grid).collect();
    let whole = Grid::Multiples(1_000_000);
    assert_eq!(grids, [Grid::Decimals, whole, Grid::PowersOfTwo, Grid::Multiples(2_000_000), whole]);
}

#[test]
fn keys_of_every_kind_are_found_across_flats_and_steps() {
    let cycles = |keys: &[f64]| {
        let &[rate, latency, size] = keys else { unreachable!() };
        let misses = 4e6 / size.sqrt();
        let row = |vertices: f64, floor: f64, share: f64| (vertices / rate).max(floor) + share * misses * latency;
        // The smallest caches are impossible.
        let rows = vec![row(1e4, 1e5, 0.0), row(0.0, 3e5, 0.1), row(2e4, 1e5, 0.01) + 5e3 * latency, 1e5 + misses];
        if size < 256.0 { Vec::new() } else { rows }
    };
    for hidden in [[0.09, 37.0, 2048.0], [0.003, 150.0, 65_536.0], [0.15, 3.0, 256.0]] {
        let bounds = "vertex.rate=0.001..16 memory.latency=0..400 texture_cache.size=8..1048576";
        let (fit, found, points) = fit(bounds, cycles, &cycles(&hidden));
        assert!(found.iter().zip(hidden).all(|(found, hidden)| (found / hidden - 1.0).abs() < 0.002), "{found:?}");
        assert!(points < 200 && fit.findings.is_empty(), "{points} points, {:?}", fit.findings);
    }
}

#[test]
fn two_keys_leave_a_hollow_together() {
    // The first row ties the keys to each other, and the second shows nothing until the latency is far from its start.
    let cycles = |keys: &[f64]| vec![1e8 / keys[0] + 800.0 * keys[1], 2000.0 * keys[1].max(100.0)];
    let (_, found, _) = fit("memory.mhz=50..1000 memory.latency=1..300", cycles, &cycles(&[470.0, 110.0]));
    assert!((found[0] - 470.0).abs() < 1.0 && found[1] == 110.0, "{found:?}");
}

#[test]
fn the_fit_is_least_squares_on_relative_error_and_a_row_left_out_has_no_say() {
    // With x = 1 / rate, the sum of (x * 1000 / measured - 1)² is least at the ratio of two sums.
    let best = |measured: &[f64]| {
        measured.iter().map(|cycles| 1.0 / cycles).sum::<f64>() / measured.iter().map(|c| 1.0 / (c * c)).sum::<f64>()
    };
    let measured = [100_000.0, 110_000.0, 200_000.0];
    let (fit, ..) = fit("vertex.rate=0.001..1", |keys| vec![1000.0 / keys[0]; 3], &measured);
    assert!((fit.cycles[0] as f64 / best(&measured) - 1.0).abs() < 0.005, "{:?}", fit.cycles);
    let without_last = fit.left_out.unwrap()[2] as f64;
    assert!((without_last / best(&measured[..2]) - 1.0).abs() < 0.005, "{without_last}");
}

#[test]
fn a_row_that_alone_settles_a_key_is_not_predicted_by_the_others() {
    let (fit, found, _) = fit("vertex.rate=0.01..1", |keys| vec![1000.0 / keys[0], 7000.0], &[20_000.0, 7000.0]);
    assert_eq!(found, [0.05]);
    let start = fit.parameters[0].start as f64 / 1e6;
    assert_eq!(fit.left_out.unwrap(), [(1000.0 / start) as u64, 7000]);
}

#[test]
fn keys_that_act_alike_or_not_at_all_are_named() {
    let cycles = |keys: &[f64]| {
        let vertex = 1.0 / keys[0] + keys[2];
        vec![1e4 * vertex, 3e4 * vertex + 1e4 / keys[1], 1e5 / keys[1], 5e4]
    };
    let bounds = "vertex.rate=0.01..1 setup.rate=0.01..1 vertex.light_cycles=0..20 clip.latency=0..9";
    let (fit, found, _) = fit(bounds, cycles, &cycles(&[0.1, 0.3, 6.0, 0.0]));
    assert!((1.0 / found[0] + found[2] - 16.0).abs() < 0.05, "{found:?}");
    assert_eq!(fit.point[3], fit.parameters[3].start);
    let is_named =
        matches!(&fit.findings[..], [Finding::Flat { key: 3, .. }, Finding::Alike(keys)] if *keys == [0, 2].into());
    assert!(is_named, "{:?}", fit.findings);
}

fn cycles_in(delimiter: char, cell: &str) -> Result<u64> {
    let sheet =
        Sheet::parse(&format!("trace,frames,cycles\na,1,\"{cell}\"\n").replacen(',', &delimiter.to_string(), 4))?;
    sheet.cycles(&sheet.records[0])
}

#[test]
fn cycles_are_read_as_spreadsheets_show_them() {
    let spellings = ["1257925", "1,257,925", "1.257.925", "1\u{a0}257\u{a0}925", "1'257'925", "12,57,925", "1257925.0"];
    for cell in spellings.into_iter().chain(["1257925,00", "1,257,925.00", "1.257.925,00", "1.257925E+06"]) {
        assert_eq!([cycles_in(',', cell), cycles_in(';', cell)], [Ok(1_257_925), Ok(1_257_925)], "{cell}");
    }
    assert_eq!([cycles_in(',', "164,149"), cycles_in(';', "164.149")], [Ok(164_149), Ok(164_149)]);
    for cell in ["164.149", "0", "-5", "12,34,5", "NaN", "inf", "#DIV/0!", "5 ms", ""] {
        assert!(cycles_in(',', cell).is_err(), "{cell}");
    }
}
