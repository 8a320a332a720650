//! Objects by name. An object outlives its name for as long as a context, a vertex array or a framebuffer holds it.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use crate::error::{Result, bail};

/// Of each kind, over all contexts.
const MAX_OBJECTS: usize = 1 << 18;

/// The program's number for an object, among the contexts that share it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name {
    pub group: u64,
    pub number: u64,
}

/// A hold on an object.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(Arc<Identity>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Identity {
    serial: u64,
    name: Option<Name>,
}

impl Key {
    /// The name under which the object was made.
    pub fn name(&self) -> Option<Name> {
        self.0.name
    }

    fn is_last(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }
}

pub struct Table<T> {
    /// What it holds, in the plural.
    kind: &'static str,
    names: BTreeMap<Name, Key>,
    nameless: Vec<Key>,
    objects: BTreeMap<u64, T>,
    made: u64,
}

impl<T> Table<T> {
    pub fn new(kind: &'static str) -> Self {
        Self { kind, names: BTreeMap::new(), nameless: Vec::new(), objects: BTreeMap::new(), made: 0 }
    }

    pub fn find(&self, name: Name) -> Option<Key> {
        self.names.get(&name).cloned()
    }

    pub fn find_or_add(&mut self, name: Name, make: impl FnOnce() -> T) -> Result<Key> {
        self.find(name).map_or_else(|| self.add(Some(name), make()), Ok)
    }

    pub fn add(&mut self, name: Option<Name>, object: T) -> Result<Key> {
        if self.objects.len() >= MAX_OBJECTS {
            self.sweep();
        }
        if self.objects.len() >= MAX_OBJECTS {
            bail!("the {} are past the limit of {MAX_OBJECTS}", self.kind);
        }
        self.made += 1;
        self.objects.insert(self.made, object);
        let key = Key(Arc::new(Identity { serial: self.made, name }));
        match name {
            Some(name) => drop(self.names.insert(name, key.clone())),
            None => self.nameless.push(key.clone()),
        }
        Ok(key)
    }

    /// Frees the name. `unbind` lets go of the object where OpenGL says so, and it is freed if no other hold is left.
    pub fn delete(&mut self, name: Name, unbind: impl FnOnce(&Key, &mut T)) {
        let Some(key) = self.names.remove(&name) else { return };
        unbind(&key, &mut self[&key]);
        if key.is_last() {
            self.objects.remove(&key.0.serial);
        } else {
            self.nameless.push(key);
        }
    }

    pub fn delete_group(&mut self, group: u64) {
        let names = Name { group, number: 0 }..=Name { group, number: u64::MAX };
        self.nameless.extend(self.names.extract_if(names, |_, _| true).map(|(_, key)| key));
    }

    /// Frees the objects that have neither a name nor a holder.
    pub fn sweep(&mut self) {
        for key in self.nameless.extract_if(.., |key| key.is_last()) {
            self.objects.remove(&key.0.serial);
        }
    }
}

impl<T> Index<&Key> for Table<T> {
    type Output = T;

    fn index(&self, key: &Key) -> &T {
        &self.objects[&key.0.serial]
    }
}

impl<T> IndexMut<&Key> for Table<T> {
    fn index_mut(&mut self, key: &Key) -> &mut T {
        self.objects.get_mut(&key.0.serial).expect("an object lives as long as its keys")
    }
}

/// Empties those of `bindings` that hold `key`.
pub fn unbind<'a>(key: &Key, bindings: impl IntoIterator<Item = &'a mut Option<Key>>) {
    for binding in bindings {
        binding.take_if(|bound| bound == key);
    }
}
