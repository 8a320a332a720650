//! Tells a program that it runs on the chip: the version, the extensions and the limits.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::error::Result;
use crate::output;
use crate::source::driver::{ES_EXTENSIONS, EXTENSIONS, LIMITS};

/// shim.c knows this name too.
const SHIM: &str = "libfillrate-shim.so";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Api {
    /// OpenGL through GLX, WGL or CGL
    Gl,
    /// OpenGL through EGL
    Egl,
    /// OpenGL ES 1.1 through EGL
    Gles,
}

/// Sets the version and the extensions, which apitrace can change. Mesa's own override of the version is of no use:
/// apitrace would go on asking for later state, and the program would see the errors.
pub fn offer_features(apitrace: &mut Command, folder: &Path, api: Api) -> Result<()> {
    // A context of OpenGL ES 1 can have no later version.
    let (version, extensions) =
        if api == Api::Gles { ("", ES_EXTENSIONS) } else { ("GL_VERSION = \"1.5\"\n", EXTENSIONS) };
    let extensions: Vec<String> = extensions.split_whitespace().map(|name| format!("GL_{name}")).collect();
    let extensions = extensions.join("\n");
    let settings = folder.join("gltrace.conf");
    let text = format!("{version}GL_EXTENSIONS = \"{extensions}\"\nGL_MAX_TEXTURE_SIZE = 4096\n");
    output::write(&settings, text)?;
    apitrace.env("GLTRACE_CONF", settings);
    Ok(())
}

/// Puts shim.c between apitrace and OpenGL, and says whether that worked. It takes Linux and a C compiler.
pub fn insert_shim(apitrace: &mut Command, folder: &Path, api: Api) -> bool {
    let source = folder.join("shim.c");
    let library = folder.join(SHIM);
    let limits: String = LIMITS.iter().map(|(name, most)| format!("{{{name},{most}}},")).collect();
    let mut compile = Command::new("cc");
    compile.args(["-shared", "-fPIC", "-Wl,--no-as-needed,-Bsymbolic", &format!("-DLIMITS={limits}")]);
    compile.arg("-o").arg(&library).arg(&source).arg("-ldl");
    compile.args(if api == Api::Gl { &["-l:libGL.so.1"][..] } else { &["-l:libEGL.so.1", "-DUSE_EGL"] });
    let is_built = cfg!(target_os = "linux")
        && output::write(&source, include_str!("shim.c")).is_ok()
        && compile.output().is_ok_and(|compiled| compiled.status.success());
    if !is_built {
        return false;
    }
    // apitrace puts itself in front. A list of libraries cannot hold a path with a space, so a search finds it.
    for (variable, first) in [("LD_PRELOAD", Path::new(SHIM)), ("LD_LIBRARY_PATH", folder)] {
        let rest = env::var_os(variable).filter(|rest| !rest.is_empty());
        let list = [first.as_os_str()].into_iter().chain(rest.as_deref()).collect::<Vec<_>>();
        apitrace.env(variable, list.join(":".as_ref()));
    }
    true
}
