//! The HTML reports: one file each, with the data as JSON and a script that draws it.

mod embed;
mod frame;
mod heat;
mod history;
mod packets;
mod pixels;
mod run;
mod state;

use askama::Template;
use serde_json::Value;

use crate::error::{Error, Result};

pub use run::RunReport;

macro_rules! scripts {
    ($($name:literal),*) => { &[$(include_str!(concat!("../../../templates/", $name, ".js"))),*] };
}

// `templates/check` reads these lists.
const RUN_SCRIPTS: &[&str] = scripts!("pipeline", "tracks", "timeline", "packets", "maps", "draws", "run");
pub const SWEEP_SCRIPTS: &[&str] = scripts!("plot", "sweep");
pub const CALIBRATION_SCRIPTS: &[&str] = scripts!("plot", "calibrate");
pub const EXPLAIN_SCRIPTS: &[&str] = scripts!("plot", "explain");
pub const SIZING_SCRIPTS: &[&str] = scripts!("sizing");

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    title: &'a str,
    subtitle: &'a str,
    style: &'a str,
    data: String,
    script: String,
}

/// A page whose `scripts` find `data` in the constant `DATA`.
pub fn page(title: &str, subtitle: &str, data: &Value, scripts: &[&str]) -> Result<String> {
    Page {
        title,
        subtitle,
        style: include_str!("../../../templates/style.css"),
        // With no `<` left, no name in the data can end the script element.
        data: data.to_string().replace('<', "\\u003c"),
        script: [include_str!("../../../templates/common.js"), &scripts.concat()].concat(),
    }
    .render()
    .map_err(Error::new)
}
