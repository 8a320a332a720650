//! A sweep's results as a table, as `sweep.csv` and as `report.html`.

use serde_json::{Value, json};

use super::folder::Measurement;
use super::plan::Point;
use super::results::Results;
use crate::chip::Activity;
use crate::error::{Error, Result};
use crate::profile::report::{SWEEP_SCRIPTS, page};
use crate::profile::table;
use crate::profile::units::{bytes, energy, grouped, rounded, trimmed};
use crate::replay::share;

/// A column's name, and its cell for a point and whether that is on the Pareto front.
type Column<'a> = (String, Box<dyn Fn(&Point, &Measurement, bool) -> Option<String> + 'a>);

fn column<'a, T: ToString>(name: impl Into<String>, cell: impl Fn(&Measurement) -> Option<T> + 'a) -> Column<'a> {
    (name.into(), Box::new(move |_, measured, _| cell(measured).map(|value| value.to_string())))
}

/// Keeps a spreadsheet from reading text as a formula.
fn as_text(cell: &str) -> String {
    if cell.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{cell}") } else { cell.into() }
}

impl Results<'_> {
    /// The names that any point has, since the stages follow the mode and the number of pipes.
    fn names(&self, of: impl Fn(&Measurement) -> Vec<&String>) -> Vec<&String> {
        let mut names = self.measured().map(|(_, measured)| of(measured)).max_by_key(Vec::len).unwrap_or_default();
        for name in self.measured().flat_map(|(_, measured)| of(measured)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    fn cache_names(&self) -> Vec<&String> {
        self.names(|measured| measured.caches.iter().map(|(name, ..)| name).collect())
    }

    fn columns(&self) -> Vec<Column<'_>> {
        let frame_rate =
            |point: &Point, measured: &Measurement, _| Some(format!("{:.3}", measured.frames_per_second(point)));
        let mut columns = vec![
            column("cycles", |measured| Some(measured.cycles)),
            column("frames", |measured| Some(measured.frames)),
            ("frames_per_second".into(), Box::new(frame_rate)),
            column("bottleneck", |measured| Some(measured.limit.clone())),
        ];
        if self.plan.reference.is_some() {
            columns.push(column("psnr_db", |measured| measured.psnr().map(|psnr| format!("{psnr:.2}"))));
        }
        columns.extend([
            column("storage_bits", |measured| Some(measured.storage_bits)),
            column("fifo_bits", |measured| Some(measured.fifo_bits)),
            ("pareto".into(), Box::new(|_, _, is_pareto| Some(is_pareto.to_string()))),
            column("traffic_bytes", |measured| Some(measured.traffic_bytes())),
        ]);
        for client in self.names(|measured| measured.traffic.iter().map(|(name, _)| name).collect()) {
            let bytes = move |measured: &Measurement| Some(measured.traffic.iter().find(|it| it.0 == *client)?.1);
            columns.push(column(format!("traffic_{client}_bytes"), bytes));
        }
        for cache in self.cache_names() {
            columns.push(column(format!("{cache}_hit_rate"), move |measured| measured.hit_rate(cache).map(trimmed)));
        }
        for stage in self.names(|measured| measured.stages.iter().map(|(name, _)| name).collect()) {
            columns.extend(Activity::ALL.map(|activity| {
                column(format!("{stage}_{}", activity.name()), move |measured| {
                    let (_, cycles) = measured.stages.iter().find(|(name, _)| name == stage)?;
                    Some(trimmed(share(cycles[activity as usize], measured.cycles)))
                })
            }));
        }
        columns.push(column("energy_joules", |measured| Some(measured.joules())));
        columns.push(column("pixels", |measured| Some(measured.pixels.clone())));
        columns
    }

    pub fn to_csv(&self) -> Result<Vec<u8>> {
        let columns = self.columns();
        let traces = self.plan.trace_names();
        let mut csv = csv::Writer::from_writer(Vec::new());
        let names = self.plan.keys.iter().map(|(key, _)| key).chain(columns.iter().map(|(name, _)| name));
        csv.write_record(["trace"].into_iter().chain(names.map(String::as_str)).chain(["error"]))
            .map_err(Error::new)?;
        for row in &self.rows {
            let mut cells = vec![as_text(&traces[row.point.trace])];
            cells.extend(self.plan.values(&row.point.at).map(|value| as_text(&value)));
            let measured = row.measured.as_ref().ok();
            let cell = |(_, cell): &Column| measured.and_then(|measured| cell(row.point, measured, row.is_pareto));
            cells.extend(columns.iter().map(|column| cell(column).unwrap_or_default()));
            cells.push(row.measured.as_ref().err().map(|cause| as_text(cause)).unwrap_or_default());
            csv.write_record(cells).map_err(Error::new)?;
        }
        csv.into_inner().map_err(Error::new)
    }

    pub fn to_text(&self) -> String {
        let traces = self.plan.trace_names();
        let has_traces = traces.len() > 1;
        let mut header: Vec<_> = has_traces.then_some("trace").into_iter().collect();
        header.extend(self.plan.keys.iter().map(|(key, _)| key.as_str()));
        header.extend(["cycles", "frames/s"].into_iter().chain(self.plan.reference.as_ref().map(|_| "PSNR dB")));
        header.extend(["traffic", "storage", "energy", "limit", "Pareto"]);
        let rows = self.rows.iter().map(|row| {
            let mut cells: Vec<_> = has_traces.then(|| traces[row.point.trace].clone()).into_iter().collect();
            cells.extend(self.plan.values(&row.point.at));
            let Ok(measured) = &row.measured else { return [cells, vec!["failed".into()]].concat() };
            cells.extend([grouped(measured.cycles), rounded(measured.frames_per_second(row.point))]);
            cells.extend(measured.psnr().map(|psnr| format!("{psnr:.1}")));
            cells.extend([bytes(measured.traffic_bytes()), bytes(measured.storage_bits / 8)]);
            cells.extend([energy(measured.picojoules as f64), measured.limit.clone()]);
            cells.extend(row.is_pareto.then(|| "*".into()));
            cells
        });
        table::render(&header, &["trace", "limit", "Pareto"], rows)
    }

    pub fn to_html(&self, subtitle: &str) -> Result<String> {
        let traces = self.plan.trace_names();
        let caches = self.cache_names();
        let rows = self.measured().map(|(row, measured)| {
            let mut fields = json!({
                "trace": row.point.trace,
                "at": row.point.at,
                "cycles": measured.cycles,
                "frames_per_second": trimmed(measured.frames_per_second(row.point)),
                "limit": measured.limit,
                "traffic_bytes": measured.traffic_bytes(),
                "storage_bits": measured.storage_bits,
                "energy_joules": measured.joules(),
                "psnr_db": measured.psnr().map(trimmed),
                "pareto": row.is_pareto,
            });
            caches.iter().for_each(|&cache| fields[cache] = measured.hit_rate(cache).map(trimmed).into());
            fields
        });
        let keys: Value = self.plan.keys.iter().map(|(name, values)| json!({"name": name, "values": values})).collect();
        let rows: Value = rows.collect();
        let data = json!({
            "traces": traces, "keys": keys, "caches": caches, "costs": self.costs, "rows": rows, "problems": self.problems(),
        });
        let title = if let [only] = traces.as_slice() { only.clone() } else { format!("{} traces", traces.len()) };
        page(&format!("Sweep of {title}"), subtitle, &data, SWEEP_SCRIPTS)
    }
}
