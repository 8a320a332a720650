//! The driver's imports point one way.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// From the bottom up.
const LAYERS: [&str; 11] =
    ["api", "device", "state", "options", "offer", "instance", "emit", "calls", "ignored", "dispatch", "recording"];

/// Adds each module in `folder`, as `state::fog::`, with the driver's paths that it imports.
fn read_imports(folder: &Path, parent: &str, imports: &mut BTreeMap<String, Vec<String>>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = format!("{parent}{name}::");
        if path.is_dir() && name != "tests" {
            read_imports(&path, &module, imports);
        } else if path.is_file() && name != "mod" {
            let text = fs::read_to_string(&path).unwrap();
            let own = text.lines().filter_map(|line| Some(format!("{parent}{}", line.strip_prefix("use super::")?)));
            let far = text.lines().filter_map(|line| line.strip_prefix("use crate::source::driver::"));
            imports.insert(module, own.chain(far.map(String::from)).collect());
        }
    }
}

#[test]
fn no_module_imports_a_higher_layer_and_none_form_a_circle() {
    let mut imports = BTreeMap::new();
    read_imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/source/driver"), "", &mut imports);
    let layer = |path: &str| LAYERS.iter().position(|layer| path.starts_with(layer)).expect(path);
    for (module, paths) in &imports {
        assert!(paths.iter().all(|path| layer(path) <= layer(module)), "{module} imports upward: {paths:?}");
    }
    while !imports.is_empty() {
        let left: Vec<String> = imports.keys().cloned().collect();
        imports.retain(|_, paths| paths.iter().any(|path| left.iter().any(|module| path.starts_with(module))));
        assert!(imports.len() < left.len(), "there is a circle among {left:?}");
    }
}
