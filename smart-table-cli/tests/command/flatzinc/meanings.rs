//! A call of each predicate, with a plain function for what it means.
//!
//! `A` to `D` are integer variables, and `P` to `R` are Booleans.

/// The values of `A`, `B`, `C`, `D`, `P`, `Q` and `R`.
pub type Values = [i64; 7];
pub type Meaning = (&'static str, fn(Values) -> bool);

/// These may also be reified, for which they leave `R` free.
#[rustfmt::skip]
pub const CONDITIONS: &[Meaning] = &[
    ("int_eq(A, B)", |[a, b, ..]| a == b),
    ("int_ne(A, B)", |[a, b, ..]| a != b),
    ("int_le(A, B)", |[a, b, ..]| a <= b),
    ("int_lt(A, B)", |[a, b, ..]| a < b),
    ("int_lin_eq([2, -1, 1], [A, B, C], 1)", |[a, b, c, ..]| 2 * a - b + c == 1),
    ("int_lin_eq([], [], 0)", |_| true),
    ("int_lin_ne([1, -1], [A, B], 1)", |[a, b, ..]| a - b != 1),
    ("int_lin_le([3, -2, 0], [A, B, C], 1)", |[a, b, ..]| 3 * a - 2 * b <= 1),
    ("set_in(A, {-1, 2})", |[a, ..]| a == -1 || a == 2),
    ("set_in(A, 1..0)", |_| false),
    ("bool_eq(P, Q)", |[.., p, q, _]| p == q),
    ("bool_ne(P, Q)", |[.., p, q, _]| p != q),
    ("bool_not(P, Q)", |[.., p, q, _]| p != q),
    ("bool_xor(P, Q)", |[.., p, q, _]| p != q),
    ("bool_le(P, Q)", |[.., p, q, _]| p <= q),
    ("bool_lt(P, Q)", |[.., p, q, _]| p < q),
    ("bool_and(P, Q)", |[.., p, q, _]| p + q == 2),
    ("bool_or(P, Q)", |[.., p, q, _]| p + q > 0),
    ("bool_clause([P], [Q])", |[.., p, q, _]| p == 1 || q == 0),
    ("bool_clause([], [])", |_| false),
    ("bool_lin_eq([2, -1], [P, Q], A)", |[a, .., p, q, _]| 2 * p - q == a),
    ("bool_lin_ne([1, 1], [P, Q], 1)", |[.., p, q, _]| p + q != 1),
    ("bool_lin_le([2, -1], [P, Q], 0)", |[.., p, q, _]| 2 * p - q <= 0),
    ("array_bool_and([P, Q])", |[.., p, q, _]| p + q == 2),
    ("array_bool_or([P, Q])", |[.., p, q, _]| p + q > 0),
    ("array_bool_xor([P, true, Q])", |[.., p, q, _]| p == q),
    ("smart_table_table([A, B], [0, 1, 2, 2, 1, 7, 1, 0])", |[a, b, ..]| [(0, 1), (2, 2), (1, 0)].contains(&(a, b))),
    ("smart_table_table([A], [])", |_| false),
];

#[rustfmt::skip]
pub const OTHERS: &[Meaning] = &[
    ("bool_and(P, Q, R)", |[.., p, q, r]| r == p * q),
    ("bool_or(P, Q, R)", |[.., p, q, r]| r == p.max(q)),
    ("bool_xor(P, Q, R)", |[.., p, q, r]| r == p ^ q),
    ("array_bool_and([P, Q], R)", |[.., p, q, r]| r == p * q),
    ("array_bool_and([], R)", |[.., r]| r == 1),
    ("array_bool_or([P, Q], R)", |[.., p, q, r]| r == p.max(q)),
    ("bool2int(P, A)", |[a, .., p, _, _]| a == p),
    ("int_abs(A, B)", |[a, b, ..]| b == a.abs()),
    ("int_plus(A, B, C)", |[a, b, c, ..]| c == a + b),
    ("int_minus(A, B, C)", |[a, b, c, ..]| c == a - b),
    ("int_times(A, B, C)", |[a, b, c, ..]| c == a * b),
    ("int_div(A, B, C)", |[a, b, c, ..]| Some(c) == a.checked_div(b)),
    ("int_mod(A, B, C)", |[a, b, c, ..]| Some(c) == a.checked_rem(b)),
    ("int_pow(A, B, C)", |[a, b, c, ..]| Some(c) == power(a, b)),
    ("int_pow_fixed(A, 2, C)", |[a, _, c, ..]| c == a * a),
    ("int_min(A, B, C)", |[a, b, c, ..]| c == a.min(b)),
    ("int_max(A, B, C)", |[a, b, c, ..]| c == a.max(b)),
    ("array_int_minimum(D, [A, B, C])", |[a, b, c, d, ..]| d == a.min(b).min(c)),
    ("array_int_maximum(D, [A, B, C])", |[a, b, c, d, ..]| d == a.max(b).max(c)),
    ("array_int_maximum(A, [])", |_| false),
    ("array_int_element(A, [2, -1], B)", |[a, b, ..]| Some(b) == nth(&[2, -1], a)),
    ("array_int_element(A, [], B)", |_| false),
    ("array_var_int_element(A, [B, 1, C], D)", |[a, b, c, d, ..]| Some(d) == nth(&[b, 1, c], a)),
    ("array_var_int_element_nonshifted(A, [B, C], D)", |[a, b, c, d, ..]| Some(d) == nth(&[b, c], a)),
    ("array_bool_element(A, [true, false], P)", |[a, .., p, _, _]| Some(p) == nth(&[1, 0], a)),
    ("array_var_bool_element(A, [P, Q], R)", |[a, .., p, q, r]| Some(r) == nth(&[p, q], a)),
    ("array_var_bool_element_nonshifted(A, [P, Q], R)", |[a, .., p, q, r]| Some(r) == nth(&[p, q], a)),
    ("smart_table_if_then_else([P, Q], [A, 1, B], C)", |[a, b, c, _, p, q, _]| c == if p == 1 { a } else if q == 1 { 1 } else { b }),

    ("smart_table_all_different([A, B, C], {})", |[a, b, c, ..]| distinct(&[a, b, c]) == 3),
    ("smart_table_all_different([A, B, C], {0, 2})", |[a, b, c, ..]| [(a, b), (a, c), (b, c)].iter().all(|&(x, y)| x != y || x == 0 || x == 2)),
    ("smart_table_circuit([A, B, C], 1)", |[a, b, c, ..]| trip(&[a - 1, b - 1, c - 1]) == Some(3)),
    ("smart_table_circuit([A, B, C, D], 0)", |[a, b, c, d, ..]| trip(&[a, b, c, d]) == Some(4)),
    ("smart_table_subcircuit([A, B, C, D], 0)", |[a, b, c, d, ..]| trip(&[a, b, c, d]).is_some()),
    ("smart_table_subcircuit([A, B], 1)", |[a, b, ..]| trip(&[a - 1, b - 1]).is_some()),
    ("smart_table_inverse([A, B], 0, [C, D], 1)", |[a, b, c, d, ..]| [[1, 2, 0, 1], [2, 1, 1, 0]].contains(&[a, b, c, d])),
    ("smart_table_cardinality([A, B], [1, 0], [C, D])", |[a, b, c, d, ..]| c == count(&[a, b], 1) && d == count(&[a, b], 0)),
    ("smart_table_cardinality_between([A, B, C], [1, 2], [1, 0], [2, 1])", |[a, b, c, ..]| (1..=2).contains(&count(&[a, b, c], 1)) && count(&[a, b, c], 2) <= 1),
    ("smart_table_bin_packing([A, B], [2, 1], [C, D], 1)", |[a, b, c, d, ..]| c + d == 3 && [(1, c), (2, d)].iter().all(|&(bin, load)| load == 2 * count(&[a], bin) + count(&[b], bin))),
    ("smart_table_n_values([A, B, C], D)", |[a, b, c, d, ..]| d == distinct(&[a, b, c])),
    ("smart_table_n_values([], A)", |[a, ..]| a == 0),
    ("smart_table_precedence([A, B, C], [2, 0])", |[a, b, c, ..]| [a, b, c].iter().find(|own| [2, 0].contains(own)) != Some(&0)),
    ("smart_table_lex_less([A, B], [C, D])", |[a, b, c, d, ..]| [a, b] < [c, d]),
    ("smart_table_lex_less([A], [C, D])", |[a, _, c, ..]| a <= c),
    ("smart_table_lex_less([], [])", |_| false),
    ("smart_table_lex_less_eq([A, B], [C, D])", |[a, b, c, d, ..]| [a, b] <= [c, d]),
    ("smart_table_lex_less_eq([A, B], [C])", |[a, _, c, ..]| a < c),
    ("smart_table_maximum_arg([A, B, C], 1, D)", |[a, b, c, d, ..]| d == 1 + first_least(&[-a, -b, -c])),
    ("smart_table_minimum_arg([A, B, C], 0, D)", |[a, b, c, d, ..]| d == first_least(&[a, b, c])),
    ("smart_table_regular([A, B, C], 1..2, [1, 2, 1, 0], 1, {1})", |[a, b, c, ..]| [[1, 1, 1], [1, 2, 1], [2, 1, 1]].contains(&[a, b, c])),
    ("smart_table_regular([], 1..1, [1], 1, {1})", |_| true),
    ("smart_table_regular_nfa([A, B], 0..1, [{1, 2}, {}, {}, {2}], 1, {2})", |[a, b, ..]| a == 0 && (0..=1).contains(&b)),
    ("smart_table_mdd([A, B], [1, 1, 2, 3], [{0, 1}, 1..2, {2}, -1..0], [2, 3, 0, 0])", |[a, b, ..]| (0..=1).contains(&a) && b == 2 || (1..=2).contains(&a) && (-1..=0).contains(&b)),
    ("smart_table_cumulative([A, B, 1], [2, C, 1], [1, 2, 1], [true, P, true], D)", |[a, b, c, d, p, ..]| (p == 0 || c >= 0) && (-3..9).all(|time| runs(time, a, 2) + 2 * p * runs(time, b, c) + runs(time, 1, 1) <= d)),
    ("smart_table_no_overlap([A, B], [C, 2], [P, true], true)", |[a, b, c, _, p, ..]| p == 0 || a + c <= b || b + 2 <= a),
    ("smart_table_no_overlap([A, B], [C, 2], [true, true], false)", |[a, b, c, ..]| c == 0 || a + c <= b || b + 2 <= a),
    ("smart_table_no_overlap([A, B, C, 1], [2, D, 1, 2], [true, true], true)", |[a, b, c, d, ..]| a + 2 <= c || c < a || b + d <= 1 || b >= 3),
];

/// Counted from 1.
fn nth(items: &[i64], index: i64) -> Option<i64> {
    crate::common::item(items, index - 1)
}

/// MiniZinc divides 1 by the power for a negative exponent.
fn power(base: i64, exponent: i64) -> Option<i64> {
    let power = base.pow(exponent.unsigned_abs() as u32);
    if exponent < 0 {
        1_i64.checked_div(power)
    } else {
        Some(power)
    }
}

fn count(items: &[i64], value: i64) -> i64 {
    items.iter().filter(|&&item| item == value).count() as i64
}

fn distinct(items: &[i64]) -> i64 {
    std::collections::BTreeSet::from_iter(items).len() as i64
}

fn first_least(items: &[i64]) -> i64 {
    (0..items.len()).min_by_key(|&at| items[at]).unwrap() as i64
}

fn runs(time: i64, start: i64, length: i64) -> i64 {
    (start..start + length).contains(&time).into()
}

/// How many nodes are not their own successors, if those make one round trip or there are none.
fn trip(next: &[i64]) -> Option<usize> {
    let visited =
        Vec::from_iter((0..next.len() as i64).filter(|&node| next[node as usize] != node));
    let Some(&first) = visited.first() else {
        return Some(0);
    };
    let nodes = std::iter::successors(Some(first), |&node| crate::common::item(next, node));
    let length = 1 + nodes
        .skip(1)
        .take(next.len())
        .position(|node| node == first)?;
    (length == visited.len()).then_some(length)
}
