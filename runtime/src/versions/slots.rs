//! A dense map whose keys are used again once they have been freed.

use std::ops::{Index, IndexMut};

use cranelift_entity::{EntityRef, PrimaryMap};

/// A freed slot keeps its value until it is filled again.
pub(super) struct Slots<K: EntityRef, V> {
    all: PrimaryMap<K, V>,
    free: Vec<K>,
}

impl<K: EntityRef, V> Default for Slots<K, V> {
    fn default() -> Self {
        Slots { all: PrimaryMap::new(), free: Vec::new() }
    }
}

impl<K: EntityRef, V> Slots<K, V> {
    /// The key that [`Slots::insert`] will give.
    pub fn next_key(&self) -> K {
        self.free.last().copied().unwrap_or(self.all.next_key())
    }

    #[inline]
    pub fn insert(&mut self, value: V) -> K {
        let Some(key) = self.free.pop() else { return self.all.push(value) };
        self.all[key] = value;
        key
    }

    pub fn free(&mut self, key: K) {
        self.free.push(key);
    }

    pub fn get(&self, key: K) -> Option<&V> {
        self.all.get(key)
    }
}

impl<K: EntityRef, V> Index<K> for Slots<K, V> {
    type Output = V;

    fn index(&self, key: K) -> &V {
        &self.all[key]
    }
}

impl<K: EntityRef, V> IndexMut<K> for Slots<K, V> {
    fn index_mut(&mut self, key: K) -> &mut V {
        &mut self.all[key]
    }
}
