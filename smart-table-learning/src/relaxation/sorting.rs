//! The orders in which the relaxation sorts, on the one sorting routine that all crates share.

use smart_table_rules::sort;

/// A key for [`sort::by_key`] that orders numbers as [`f64::total_cmp`] does.
pub fn ascending(number: f64) -> u64 {
    match number.is_sign_negative() {
        true => !number.to_bits(),
        false => number.to_bits() | 1 << 63,
    }
}

/// The key for the opposite order.
pub fn descending(number: f64) -> u64 {
    !ascending(number)
}

/// Sorts by a key of 128 bits, greatest first. The sort is stable, so each half takes one pass.
pub fn sort_greatest_first<T>(items: &mut [T], key: fn(&T) -> i128) {
    for (shift, sign_bit) in [(0, 0), (64, 1 << 63)] {
        sort::by_key(items, |item| !((key(item) >> shift) as u64 ^ sign_bit));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_orders_are_those_of_the_numbers() {
        let floats = [f64::NEG_INFINITY, -2.5, -1e-300, -0.0, 0.0, 1e-300, 3.0];
        assert!(floats.map(super::ascending).is_sorted_by(|a, b| a < b));
        let mut wide = [-1, 1 << 63, 0, 1 << 100, -(1 << 70), 5, 1 << 64];
        super::sort_greatest_first(&mut wide, |&number| number);
        assert!(wide.is_sorted_by(|a, b| a > b));
    }
}
