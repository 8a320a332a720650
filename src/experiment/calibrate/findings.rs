//! What the table cannot say about the fitted keys, judged by moving each of them a little.

use std::collections::BTreeSet;

use super::model::{Model, Trial, dot, least_squares};
use super::parameter::{Parameter, Point};
use super::search::Search;
use crate::error::Result;
use crate::experiment::millionths::text;

/// About 10%.
const DISTANCE: f64 = 0.1;
/// A change in a row's cycles below this share is no evidence.
const UNSEEN: f64 = 0.0002;
/// Other keys stand in for a key if they leave less than this share of its effect.
const ALIKE: f64 = 0.05;
/// A key takes part in that if it brings this share.
const PART: f64 = 0.1;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Finding {
    /// No row changes as the key goes from one value to the other.
    Flat {
        key: usize,
        values: [u64; 2],
    },
    /// A change in one of these keys can be undone with the others.
    Alike(BTreeSet<usize>),
    AtEnd {
        key: usize,
    },
}

pub fn at(best: &Trial, search: &mut Search) -> Result<Vec<Finding>> {
    let parameters = search.parameters;
    let spans = search.spans_around(best, DISTANCE)?;
    let is_same = |end: &Trial| end.logs.iter().zip(&best.logs).all(|(end, best)| (end - best).abs() < UNSEEN);
    let mut findings = Vec::new();
    let mut seen = Vec::new();
    for (key, ends) in spans.iter().enumerate() {
        let values = ends.each_ref().map(|end| if is_same(end) { end.point[key] } else { best.point[key] });
        let parameter = &parameters[key];
        if values[0] != values[1] {
            findings.push(Finding::Flat { key, values });
        } else if [parameter.low, parameter.high].contains(&best.point[key]) {
            findings.push(Finding::AtEnd { key });
        }
        if !ends.iter().all(is_same) {
            seen.push(key);
        }
    }
    findings.extend(alike(&Model::new(parameters, &spans).slopes, &seen).into_iter().map(Finding::Alike));
    Ok(findings)
}

/// The groups among `keys` whose effects on the rows depend on each other linearly.
fn alike(slopes: &[Vec<f64>], keys: &[usize]) -> Vec<BTreeSet<usize>> {
    let direction = |key: usize| -> Vec<f64> {
        let length = dot(&slopes[key], &slopes[key]).sqrt().max(f64::MIN_POSITIVE);
        slopes[key].iter().map(|slope| slope / length).collect()
    };
    let mut groups: Vec<BTreeSet<usize>> = Vec::new();
    // Each key is held against earlier ones that differ, so that its stand-ins are well defined.
    let mut distinct: Vec<usize> = Vec::new();
    for &key in keys {
        let columns: Vec<_> = distinct.iter().map(|&other| direction(other)).collect();
        let mut left = direction(key);
        let weights = least_squares(&columns, &left, &vec![[f64::MIN, f64::MAX]; columns.len()]);
        for (column, weight) in columns.iter().zip(&weights) {
            left.iter_mut().zip(column).for_each(|(left, part)| *left -= weight * part);
        }
        let parts = distinct.iter().zip(&weights).filter(|(_, weight)| weight.abs() >= PART);
        let mut group: BTreeSet<usize> = parts.map(|(&other, _)| other).collect();
        if dot(&left, &left).sqrt() >= ALIKE || group.is_empty() {
            distinct.push(key);
            continue;
        }
        let joined: Vec<_> = groups.extract_if(.., |earlier| !earlier.is_disjoint(&group)).flatten().collect();
        group.extend(joined);
        group.insert(key);
        groups.push(group);
    }
    groups
}

impl Finding {
    pub fn describe(&self, parameters: &[Parameter], point: &Point) -> String {
        match self {
            Self::Flat { key, values } => format!(
                "The table does not settle {}: no row changes by {}% between {} and {}.",
                parameters[*key].key,
                UNSEEN * 100.0,
                text(values[0]),
                text(values[1])
            ),
            Self::Alike(keys) => {
                let names: Vec<_> = keys.iter().map(|&key| parameters[key].key.as_str()).collect();
                let (last, others) = names.split_last().unwrap_or((&"", &[]));
                let others = others.join(", ");
                format!("The table cannot tell apart {others} and {last}: a change in one can be made up for.")
            }
            Self::AtEnd { key } => {
                format!("{} is at the end of its range, {}.", parameters[*key].key, text(point[*key]))
            }
        }
    }
}
