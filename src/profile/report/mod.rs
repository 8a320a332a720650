//! The HTML reports: one file each, with the data as JSON and a script that draws it.

mod draws;
mod embed;
mod heat;
mod history;
mod run;

use askama::Template;
use serde_json::Value;

use crate::error::{Error, Result};

pub use run::RunReport;

pub const RUN_SCRIPTS: &[&str] = &[
    include_str!("../../../templates/pipeline.js"),
    include_str!("../../../templates/frame.js"),
    include_str!("../../../templates/run.js"),
];
pub const SWEEP_SCRIPTS: &[&str] =
    &[include_str!("../../../templates/plot.js"), include_str!("../../../templates/sweep.js")];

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
