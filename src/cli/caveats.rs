//! Tells the user why a picture or a figure may not be what they meant.

use std::collections::BTreeSet;
use std::path::Path;

use super::terminal;
use crate::chip::config::Chip;
use crate::error::{Result, bail};
use crate::profile::units::{counted, grouped};
use crate::source::Caveats;

/// Tells of all but the unsupported calls.
pub fn print_warnings(input: &Path, caveats: &Caveats) {
    caveats.warnings().for_each(|warning| terminal::warn(format_args!("{}: {warning}", input.display())));
}

pub fn warn(input: &Path, caveats: &Caveats) {
    print_warnings(input, caveats);
    let times = |count| if count > 1 { format!(" ({} times)", grouped(count)) } else { String::new() };
    let calls: String = caveats.unsupported().map(|(call, count)| format!("\n  {call}{}", times(count))).collect();
    if !calls.is_empty() {
        terminal::warn(format_args!("{}: not supported, so the picture may be wrong:{calls}", input.display()));
    }
}

/// Fails if something was left out. A mere doubt passes.
pub fn check_strictly(input: &Path, caveats: &Caveats) -> Result<()> {
    if !caveats.unsupported.is_empty() {
        bail!("{}: {} under --strict", input.display(), counted(caveats.unsupported_count(), "unsupported call"));
    }
    if !caveats.left_out.is_empty() {
        bail!("{}: part of the model is left out under --strict", input.display());
    }
    Ok(())
}

/// Tells of each key that none of the chips has a use for.
pub fn warn_of_idle_keys<'a>(keys: impl IntoIterator<Item = &'a str>, chips: &[&Chip]) {
    for key in keys.into_iter().map(str::to_ascii_lowercase).collect::<BTreeSet<_>>() {
        let parts: Option<Vec<_>> = chips.iter().map(|chip| chip.lacks(&key)).collect();
        if let Some([part, ..]) = parts.as_deref() {
            terminal::warn(format_args!("`{key}` changes nothing: this chip has no {part}"));
        }
    }
}
