//! Visuals: which buffers a window has, as far as a recording tells.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, bail};

const MAX_CONFIGS: usize = 1 << 16;

/// Each is a number of bits or samples, or 1 for yes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trait {
    Alpha,
    Depth,
    Stencil,
    Accumulation,
    Samples,
    DoubleBuffer,
    ColorIndex,
}

/// The traits that the user can set, with the values that each may take.
const SETTABLE: [(Trait, &str, &[u32]); 6] = [
    (Trait::Alpha, "alpha", &[0, 8]),
    (Trait::Depth, "depth", &[0, 16, 24]),
    (Trait::Stencil, "stencil", &[0, 8]),
    (Trait::Accumulation, "accum", &[0, 16]),
    (Trait::Samples, "samples", &[0, 1, 2, 4, 8]),
    (Trait::DoubleBuffer, "double", &[0, 1]),
];

/// What is known of a visual.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Traits([Option<u32>; 7]);

impl Traits {
    /// What a request that names nothing gets. Whether that is double-buffered depends on the call.
    pub const BARE: Self = Self([Some(0), Some(0), Some(0), Some(0), Some(0), None, None]);

    pub fn get(self, which: Trait) -> Option<u32> {
        self.0[which as usize]
    }

    pub fn set(&mut self, which: Trait, value: u32) {
        self.0[which as usize] = Some(value);
    }

    pub fn forget(&mut self, which: Trait) {
        self.0[which as usize] = None;
    }

    /// Records that there are at least so many.
    pub fn raise(&mut self, which: Trait, value: u32) {
        self.0[which as usize] = self.get(which).max(Some(value));
    }

    /// Takes from `other` what is not known here.
    pub fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index].or(other.0[index])))
    }

    /// A visual that meets both requests.
    pub fn max(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index].max(other.0[index])))
    }

    /// What a driver gives for this request. Sizes are minimums, and stencil comes only beside depth.
    pub fn granted(mut self) -> Self {
        if self.get(Trait::Depth).max(self.get(Trait::Stencil)) > Some(0) {
            self.set(Trait::Depth, 24);
        }
        if let Some(samples) = self.get(Trait::Samples) {
            self.set(Trait::Samples, granted_samples(samples));
        }
        self
    }
}

/// The samples of a buffer for which a program asks for `asked`. As in Mesa, the fewest are 4.
pub fn granted_samples(asked: u32) -> u32 {
    match asked {
        0 => 1,
        1..=4 => 4,
        _ => 8,
    }
}

impl FromStr for Traits {
    type Err = Error;

    /// Reads a list such as `depth=24,stencil=0`, in which `full` stands for every plane.
    fn from_str(text: &str) -> Result<Self> {
        let mut traits = Self::default();
        for setting in text.split(',').map(str::trim) {
            if setting == "full" {
                traits = traits.or("alpha=8,depth=24,stencil=8,accum=16,samples=0,double=1".parse()?);
                continue;
            }
            let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
            let Some(&(which, _, values)) = SETTABLE.iter().find(|settable| settable.1 == name) else {
                bail!("`{name}` is not one of full, alpha, depth, stencil, accum, samples and double");
            };
            match value.parse().ok().filter(|value| values.contains(value)) {
                Some(value) => traits.set(which, value),
                None => bail!("`{name}` needs `=` and one of {values:?}"),
            }
        }
        Ok(traits)
    }
}

impl fmt::Display for Traits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings = SETTABLE.iter().filter_map(|&(which, name, _)| Some(format!("{name}={}", self.get(which)?)));
        formatter.write_str(&settings.collect::<Vec<_>>().join(","))
    }
}

/// The buffers that a drawable is given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Visual {
    pub has_alpha: bool,
    /// 0, 16 or 24.
    pub depth_bits: u32,
    pub has_stencil: bool,
    pub has_accumulation: bool,
    pub samples: u32,
    pub is_double: bool,
    pub is_indexed: bool,
}

impl Visual {
    /// A plane about which nothing is known is there.
    pub fn new(traits: Traits) -> Self {
        let has = |which| traits.get(which) != Some(0);
        Self {
            has_alpha: has(Trait::Alpha),
            depth_bits: match traits.get(Trait::Depth) {
                Some(0) => 0,
                Some(1..=16) if !has(Trait::Stencil) => 16,
                _ => 24,
            },
            has_stencil: has(Trait::Stencil),
            has_accumulation: has(Trait::Accumulation),
            samples: traits.get(Trait::Samples).unwrap_or(1).clamp(1, 8).next_power_of_two(),
            is_double: has(Trait::DoubleBuffer),
            is_indexed: traits.get(Trait::ColorIndex) > Some(0),
        }
    }
}

/// A window system's name for a visual.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ConfigName {
    /// An FBConfig, an EGLConfig, or a pixel format of WGL or CGL.
    Handle(u64),
    XVisual(u64),
}

#[derive(Clone, Copy, Default)]
pub struct Config {
    /// The answers to the program's queries.
    pub shown: Traits,
    pub asked: Traits,
    /// GLX has two names for one visual.
    pub twin: Option<ConfigName>,
}

#[derive(Default)]
pub struct Configs(BTreeMap<ConfigName, Config>);

impl Configs {
    pub fn edit(&mut self, name: ConfigName) -> Result<&mut Config> {
        if self.0.len() >= MAX_CONFIGS && !self.0.contains_key(&name) {
            bail!("the visuals are past the limit of {MAX_CONFIGS}");
        }
        Ok(self.0.entry(name).or_default())
    }

    /// What is known of a visual under both its names.
    pub fn get(&self, name: Option<ConfigName>) -> Config {
        let config = |name: Option<ConfigName>| name.and_then(|name| self.0.get(&name)).copied().unwrap_or_default();
        let own = config(name);
        let twin = config(own.twin);
        Config { shown: own.shown.or(twin.shown), asked: own.asked.max(twin.asked), ..own }
    }
}
