//! A calibration as text, as JSON, as `report.html` and as chip files.

use serde_json::{Value, json};

use super::findings::Finding;
use super::runs::settings;
use super::table::{Row, changed};
use super::{Calibration, Fit};
use crate::error::Result;
use crate::experiment::millionths::text;
use crate::profile::report::{CALIBRATION_SCRIPTS, page};
use crate::profile::table::render;
use crate::profile::units::{counted, grouped, trimmed};

const FORMAT: u32 = 1;

fn error(row: &Row, predicted: u64) -> f64 {
    predicted as f64 / row.cycles as f64 - 1.0
}

fn signed_percent(share: f64) -> String {
    format!("{:+.2}%", share * 100.0)
}

fn words(settings: &[(String, String)]) -> String {
    settings.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" ")
}

/// Of the sizes of the rows' errors.
struct Errors {
    mean: f64,
    worst: f64,
    worst_line: u64,
}

impl Errors {
    fn of(rows: &[Row], predicted: &[u64]) -> Self {
        let mut errors = Self { mean: 0.0, worst: 0.0, worst_line: rows[0].line };
        for (row, &predicted) in rows.iter().zip(predicted) {
            let size = error(row, predicted).abs();
            errors.mean += size / rows.len() as f64;
            if size > errors.worst {
                errors.worst = size;
                errors.worst_line = row.line;
            }
        }
        errors
    }

    fn to_text(&self) -> String {
        let Self { mean, worst, worst_line } = self;
        format!("mean error {:.2}%, worst {:.2}% (line {worst_line})", mean * 100.0, worst * 100.0)
    }

    fn to_json(&self) -> Value {
        json!({"mean": trimmed(self.mean), "worst": trimmed(self.worst), "worst_line": self.worst_line})
    }
}

impl Fit {
    fn findings(&self) -> Vec<String> {
        self.findings.iter().map(|finding| finding.describe(&self.parameters, &self.point)).collect()
    }
}

impl Calibration<'_> {
    fn predicted(&self) -> &[u64] {
        self.fit.as_ref().map_or(&self.given, |fit| &fit.cycles)
    }

    fn left_out(&self) -> Option<&[u64]> {
        self.fit.as_ref()?.left_out.as_deref()
    }

    fn errors(&self, predicted: &[u64]) -> Errors {
        Errors::of(&self.table.rows, predicted)
    }

    pub fn run_count(&self) -> u64 {
        self.run_count
    }

    fn rows_to_text(&self) -> String {
        let has_chips = self.table.chips.len() > 1;
        let has_settings = self.table.rows.iter().any(|row| !row.set.is_empty());
        let mut header = vec!["line", "trace", "frames"];
        header.extend(has_chips.then_some("chip"));
        header.extend(has_settings.then_some("set"));
        header.extend(["measured", "predicted", "error"]);
        header.extend(self.fit.as_ref().map(|_| "before"));
        header.extend(self.left_out().map(|_| "left out"));
        let rows = self.table.rows.iter().enumerate().map(|(index, row)| {
            let error_of = |cycles: &[u64]| signed_percent(error(row, cycles[index]));
            let mut cells = vec![row.line.to_string(), row.name.clone(), row.trace.selection.to_string()];
            cells.extend(has_chips.then(|| self.table.chips[row.base].name()));
            cells.extend(has_settings.then(|| words(&row.set)));
            cells.extend([grouped(row.cycles), grouped(self.predicted()[index]), error_of(self.predicted())]);
            cells.extend(self.fit.as_ref().map(|_| error_of(&self.given)));
            cells.extend(self.left_out().map(error_of));
            cells
        });
        render(&header, &["trace", "chip", "set"], rows)
    }

    pub fn to_text(&self) -> String {
        let rows = self.rows_to_text();
        let given = self.errors(&self.given).to_text();
        let Some(fit) = &self.fit else {
            return format!("{rows}\n\n{}: {given}", counted(self.given.len() as u64, "row"));
        };
        let keys = fit.parameters.iter().zip(&fit.point).map(|(parameter, &value)| {
            let range = format!("{}..{}", text(parameter.low), text(parameter.high));
            vec![parameter.key.clone(), range, text(parameter.start), text(value)]
        });
        let left_out = self.left_out().map(|cycles| self.errors(cycles).to_text());
        let mut lines = vec![
            format!("Before the fit:      {given}"),
            format!("Fitted:              {}", self.errors(&fit.cycles).to_text()),
            format!("Left out of the fit: {}", left_out.as_deref().unwrap_or("one row leaves none to leave out")),
        ];
        lines.extend(fit.findings());
        format!("{rows}\n\n{}\n\n{}", render(&["key", "range", "start", "fitted"], &["key"], keys), lines.join("\n"))
    }

    pub fn to_json(&self) -> Value {
        let rows = self.table.rows.iter().enumerate().map(|(index, row)| {
            json!({
                "line": row.line,
                "trace": row.name,
                "frames": row.trace.selection.to_string(),
                "chip": self.table.chips[row.base].name(),
                "set": words(&row.set),
                "measured": row.cycles,
                "predicted": self.predicted()[index],
                "error": trimmed(error(row, self.predicted()[index])),
                "before": self.fit.as_ref().map(|_| self.given[index]),
                "left_out": self.left_out().map(|cycles| cycles[index]),
            })
        });
        let fit = self.fit.as_ref().map(|fit| {
            let keys = fit.parameters.iter().zip(&fit.point).map(|(parameter, &value)| {
                let [low, high, start, value] = [parameter.low, parameter.high, parameter.start, value]
                    .map(|number| text(number).parse::<Value>().unwrap_or_default());
                json!({"key": parameter.key, "low": low, "high": high, "start": start, "value": value})
            });
            let alike = fit.findings.iter().filter_map(|finding| match finding {
                Finding::Alike(keys) => Some(keys.iter().map(|&key| &*fit.parameters[key].key).collect::<Value>()),
                _ => None,
            });
            json!({
                "keys": keys.collect::<Value>(),
                "before": self.errors(&self.given).to_json(),
                "left_out": self.left_out().map(|cycles| self.errors(cycles).to_json()),
                "alike": alike.collect::<Value>(),
                "findings": fit.findings(),
            })
        });
        let error = self.errors(self.predicted()).to_json();
        json!({"format": FORMAT, "error": error, "fit": fit, "runs": self.run_count, "rows": rows.collect::<Value>()})
    }

    fn table_name(&self) -> String {
        self.table.path.file_name().unwrap_or_default().to_string_lossy().replace(char::is_control, " ")
    }

    pub fn to_html(&self) -> Result<String> {
        let chips: Vec<_> = self.table.chips.iter().map(|base| base.name()).collect();
        let subtitle = format!("{} · chip: {}", counted(self.given.len() as u64, "row"), chips.join(", "));
        page(&format!("Calibration on {}", self.table_name()), &subtitle, &self.to_json(), CALIBRATION_SCRIPTS)
    }

    /// The text of each chip with the fitted keys; none without a fit.
    pub fn chip_files(&self) -> Result<Vec<String>> {
        let Some(fit) = &self.fit else { return Ok(Vec::new()) };
        let fitted = settings(&fit.parameters, &fit.point);
        let mut heading = format!("# Fitted to {}: {}\n", self.table_name(), words(&fitted));
        heading += &format!("# With these: {}.\n", self.errors(&fit.cycles).to_text());
        fit.findings().iter().for_each(|finding| heading += &format!("# {finding}\n"));
        self.table.chips.iter().map(|base| Ok(heading.clone() + &changed(&base.chip, &fitted)?.to_toml())).collect()
    }
}
