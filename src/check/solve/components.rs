//! The connected components of an undirected graph.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

/// Those that contain any of `nodes`, each led by the first such. Nodes with one `key` count as one.
pub fn components<T: Clone, K: Eq + Hash>(nodes: &[T], edges: &[[T; 2]], key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let mut neighbours: FxHashMap<K, Vec<&T>> = FxHashMap::default();
    for (one, other) in edges.iter().flat_map(|[one, other]| [(one, other), (other, one)]) {
        neighbours.entry(key(one)).or_default().push(other);
    }
    let mut seen = FxHashSet::default();
    let component = |first| {
        let (mut component, mut pending): (_, Vec<&T>) = (Vec::new(), vec![first]);
        while let Some(node) = pending.pop() {
            if seen.insert(key(node)) {
                component.push(node.clone());
                pending.extend(neighbours.get(&key(node)).into_iter().flatten());
            }
        }
        component
    };
    nodes.iter().map(component).filter(|component| !component.is_empty()).collect()
}
