//! Orders of the numbers below some count.

/// For each number, its position in `order`, which has to hold every number below its length.
pub(crate) fn inverse(order: impl ExactSizeIterator<Item = u32>) -> Vec<u32> {
    let mut positions = vec![0; order.len()];
    for (number, position) in order.zip(0..) {
        positions[number as usize] = position;
    }
    positions
}

/// For each number below `count`, its position once all are sorted by `key`. Of two numbers with
/// equal keys, the smaller comes first.
pub(crate) fn ranks<K: Ord>(count: usize, key: impl Fn(usize) -> K) -> Vec<u32> {
    let mut order: Vec<u32> = (0..count as u32).collect();
    order.sort_by_key(|&number| key(number as usize));
    inverse(order.into_iter())
}
