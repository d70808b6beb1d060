//! Hash tables that are quick for small keys, and have the same order in every run, so that builds are reproducible.

use std::collections::{HashMap, HashSet};

use rustc_hash::FxBuildHasher;

pub type FxHashMap<K, V> = HashMap<K, V, FxBuildHasher>;
pub type FxHashSet<T> = HashSet<T, FxBuildHasher>;
