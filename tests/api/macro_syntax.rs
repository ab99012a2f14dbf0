//! What `smart_table!` accepts as a constant, a set and a variable, and its hygiene.

#![deny(warnings, clippy::pedantic)]

use crate::macro_oracle::kept;
use smart_table_core::prelude::*;
use smart_table_core::{Error, ValueSet};
use std::collections::{BTreeSet, HashSet};

#[derive(Choice, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Color {
    Black = 9,
    White = 2,
    Red,
    Gold,
}

const SMALL: &[i64] = &[-2, -1, 0, 1, 2, 3];
const EXTREME: &[i64] = &[i64::MIN, -1, 0, 5_000_000_000, i64::MAX];

/// The values that one cell keeps.
macro_rules! cell {
    ($domain:expr; $($cell:tt)*) => {
        kept($domain, |x| smart_table! { | x | | $($cell)* | })
    };
}

#[test]
fn punctuation_may_be_glued() {
    assert_eq!(kept(SMALL, |x| smart_table! {|x||<-1||>=3|}), [-2, 3]);
    assert_eq!(
        kept(SMALL, |x| smart_table! {|x||:-:||>=-1,!=0,<=1||=-2|}),
        [-2, -1, 1]
    );
    assert_eq!(kept(SMALL, |x| smart_table! {|x||*|}), SMALL);
    assert_eq!(
        kept(SMALL, |x| smart_table! {vars:x;(x<-1),(x==-1)}),
        [-2, -1]
    );
}

#[test]
fn constants_of_any_integer_type_do_not_wrap() {
    let (zero, big, tiny) = (0usize, u64::MAX, i128::MIN);
    assert_eq!(cell!(SMALL; zero - 1), [-1]);
    assert_eq!(cell!(SMALL; in zero - 2..zero), [-2, -1]);
    assert_eq!(cell!(SMALL; -2 * (zero + 1)), [-2]);
    assert_eq!(cell!(EXTREME; 5_000_000_000), [5_000_000_000]);
    assert_eq!(
        cell!(EXTREME; in [5_000_000_000, -9_223_372_036_854_775_808]),
        [i64::MIN, 5_000_000_000]
    );
    assert_eq!(cell!(EXTREME; > 1 << 40), [i64::MAX]);
    assert_eq!(cell!(EXTREME; big), []);
    assert_eq!(
        cell!(EXTREME; < big, > tiny, != u128::MAX, < u128::MAX - 1),
        EXTREME
    );
    assert_eq!(cell!(EXTREME; > i64::MAX), []);
    assert_eq!(cell!(EXTREME; < i64::MAX + 1, > i64::MIN - 1), EXTREME);
    assert_eq!(cell!(EXTREME; in 1..=u64::MAX), [5_000_000_000, i64::MAX]);
    assert_eq!(cell!(EXTREME; in vec![u64::MAX, 0]), [0]);
}

#[test]
fn offsets_do_not_wrap() {
    let pairs = |table: fn(Var, Var) -> SmartTable| {
        let mut model = Model::new();
        let (x, y) = (model.int(EXTREME), model.int(EXTREME));
        model.post(table(x, y))?;
        Ok::<_, Error>(
            model
                .solutions()
                .map(|s| (s.value(x), s.value(y)))
                .collect::<Vec<_>>(),
        )
    };
    assert_eq!(
        pairs(|x, y| smart_table! { vars: x, y; (x == y - 1usize) }),
        Ok(vec![(-1, 0)])
    );
    assert_eq!(
        pairs(|x, y| smart_table! { vars: x, y; (x == y + u8::MIN - u8::MAX + 254) }),
        Ok(vec![(-1, 0)])
    );
    assert_eq!(
        pairs(|x, y| smart_table! { vars: x, y; (x == u64::MAX + y) }),
        Ok(vec![(i64::MAX, i64::MIN)])
    );
    assert_eq!(
        pairs(|x, y| smart_table! { vars: x, y; (x > y + u128::MAX) }),
        Ok(vec![])
    );
    assert_eq!(
        pairs(|x, y| smart_table! { vars: x, y; (x <= y - u128::MAX - 1) }),
        Ok(vec![])
    );
    assert_eq!(
        pairs(|x, y| smart_table! { vars: x, y; (y < x + i128::MIN) }),
        Ok(vec![])
    );
    let overflow = pairs(|x, y| smart_table! { vars: x, y; (x == y + u128::MAX - i128::MAX) });
    assert!(matches!(overflow, Err(Error::Overflow { .. })));
}

#[test]
fn sets_of_every_kind_are_borrowed() {
    let (array, vector) = ([1u8, 3], vec![1i64, 3]);
    let (hashed, sorted) = (HashSet::from([1usize, 3]), BTreeSet::from([1i16, 3]));
    let (slice, values) = (&vector[..], ValueSet::from_iter([1, 3]));
    let borrowed: Vec<&i64> = vector.iter().collect();
    assert_eq!(
        cell!(SMALL; in array, in &array, in vector, in &vector, in slice, in vector[..]),
        [1, 3]
    );
    assert_eq!(
        cell!(SMALL; in hashed, in &sorted, in values, in borrowed, in &[1, 3]),
        [1, 3]
    );
    let (closed, half, from, to) = (0..=1u8, -1..1, 2usize.., ..=-2);
    assert_eq!(cell!(SMALL; in closed, in half), [0]);
    assert_eq!(cell!(SMALL; not in from, not in &to, in ..), [-1, 0, 1]);
    assert_eq!(cell!(SMALL; in []), []);
    assert_eq!(
        cell!(SMALL; not in [], not in &vector[..0], not in 3..3),
        SMALL
    );
    assert_eq!(
        kept(
            SMALL,
            |x| smart_table! { vars: x; for v in &vector { (x == v), (x == v - 3) } }
        ),
        [-2, 0, 1, 3]
    );
}

#[test]
fn enums_are_ordered_as_declared() {
    use Color::{Black, Gold, Red, White};
    let colors = |table: &dyn Fn(Var<Color>) -> SmartTable| {
        let mut model = Model::new();
        let c = model.choice::<Color>();
        model.post(table(c)).unwrap();
        model.propagate().unwrap().values(c).collect::<Vec<_>>()
    };
    let fancy = HashSet::from([Red, Gold]);
    assert_eq!(
        colors(&|c| smart_table! { | c | | < Red | }),
        [Black, White]
    );
    assert_eq!(
        colors(&|c| smart_table! { | c | | in White..Gold | }),
        [White, Red]
    );
    assert_eq!(
        colors(&|c| smart_table! { | c | | in Color::Red.. | | Black | }),
        [Black, Red, Gold]
    );
    assert_eq!(
        colors(&|c| smart_table! { | c | | not in &fancy, != Black | }),
        [White]
    );
    assert_eq!(
        colors(&|c| smart_table! { vars: c; for paint in &fancy { (c == paint) } }),
        [Red, Gold]
    );
    assert_eq!(colors(&|c| smart_table! { | c.as_int() | | 1 | }), [White]);
    assert_eq!(Color::NAMES, ["Black", "White", "Red", "Gold"]);
    assert_eq!(
        (Color::from_index(3), Color::from_index(4)),
        (Some(Gold), None)
    );
}

#[test]
fn booleans_and_places_as_columns() {
    struct Car {
        towing: Var<bool>,
        extras: [Var<bool>; 2],
    }
    let mut model = Model::new();
    let car = Car {
        towing: model.bool(),
        extras: [model.bool(), model.bool()],
    };
    let (hitch, sporty) = (&car.extras[0], false);
    let grid = smart_table! {
        | car.towing | hitch      | car.extras[1] |
        | true       | car.towing | !sporty       |
        | sporty     | *          | != hitch      |
    };
    model.post(grid).unwrap();
    assert_eq!(model.solutions().count(), 3);
    let extras: Vec<&Var<bool>> = car.extras.iter().collect();
    model
        .post(smart_table! { vars: car.towing, extras[..]; (!car.towing, extras[1]) })
        .unwrap();
    assert_eq!(model.solutions().count(), 1);
}

#[test]
fn each_expression_is_evaluated_once_and_in_order() {
    let mut model = Model::new();
    let x = model.ints(2, 0..9);
    let mut calls = Vec::new();
    let mut call = |n: usize| {
        calls.push(n);
        n
    };
    let table = smart_table! {
        vars: x[..call(2)];
        (x[call(0)] == call(3), x[1] in [call(4), call(4)]),
        for _ in 0..call(1) { (x[0] in x[1] + call(5)..=x[1] + call(6), x[1] in 0..call(1)) }
    };
    model.post(table).unwrap();
    assert_eq!(calls, [2, 0, 3, 4, 4, 1, 5, 6, 1]);
    assert_eq!(model.solutions().count(), 3);
}

#[test]
fn a_name_is_read_again_after_a_side_effect_on_it() {
    fn bump(n: &mut i32) -> i32 {
        *n += 1;
        -2
    }
    let mut n = 1;
    assert_eq!(
        kept(
            SMALL,
            |x| smart_table! { | x | | n | | bump(&mut n) | | n | }
        ),
        [-2, 1, 2]
    );
}

#[test]
fn expressions_are_rusts_own() {
    fn first<A, B>(a: A, _: B) -> A {
        a
    }
    fn fallible(text: &str, x: Var) -> Result<SmartTable, std::num::ParseIntError> {
        Ok(smart_table! { | x | | text.parse::<u8>()? | })
    }
    let n = 1u32;
    assert_eq!(cell!(SMALL; first::<u8, ()>(2, ())), [2]);
    assert_eq!(cell!(SMALL; >= n << 1, < (n | 2)), [2]);
    assert_eq!(
        kept(
            SMALL,
            |x| smart_table! { vars: x; (first::<u8, ()>(1, ()) < x, x < n << 2 >> n << 1) }
        ),
        [2, 3]
    );
    assert_eq!(kept(SMALL, |x| fallible("3", x).unwrap()), [3]);
    assert_eq!(cell!(SMALL; > if n > 0 && n < 5 { 2 } else { 0 }), [3]);
    assert!(fallible("three", Model::new().int(0..2)).is_err());
}

#[test]
fn a_loop_variable_hides_a_column_as_in_rust() {
    let mut model = Model::new();
    let (x, y) = (model.int(0..9), model.int([0]));
    model
        .post(smart_table! { vars: x, y; for y in [4, 5] { (x == y) } (x == y + 1) })
        .unwrap();
    assert_eq!(
        model.propagate().unwrap().values(x).collect::<Vec<_>>(),
        [1, 4, 5]
    );
}

#[test]
fn fragments_of_a_users_macro_keep_their_meaning() {
    macro_rules! shifted {
        ($x:expr, $y:ident, $by:expr, $set:expr, $extra:expr) => {{
            let limit = 1;
            smart_table! { vars: $x, $y; ($x == $y - $by, $x in $set, $y != limit, $y < $by * $by, $extra) }
        }};
    }
    let mut model = Model::new();
    let (v, y, limit) = ([model.int(-9..9)], model.int(0..9), 2);
    model
        .post(shifted!(v[0], y, limit + 1, -3..3, y != limit))
        .unwrap();
    assert_eq!(
        model.propagate().unwrap().values(y).collect::<Vec<_>>(),
        [0, 3, 4, 5]
    );
}

#[test]
#[allow(dead_code, non_camel_case_types, clippy::items_after_statements)]
fn the_users_names_do_not_meet_ours() {
    let mut model = Model::new();
    let (writer, data) = (model.int(0..4), model.int(0..4));
    struct Vec;
    struct Some;
    struct Option;
    struct Eq;
    struct Forest;
    struct Literal;
    struct usize;
    mod core {}
    mod op {}
    #[derive(Choice, Clone, Copy)]
    enum Heading {
        None,
        Compare,
        r#type,
    }
    const DATA: u8 = 2;
    let pick = model.choice::<Heading>();
    model
        .post(smart_table! { | writer | data | pick | | DATA | > writer | Heading::Compare | })
        .unwrap();
    model.post(constraint!(writer + DATA > data)).unwrap();
    assert_eq!(model.solutions().count(), 1);
    assert_eq!(Heading::NAMES[2], "type");
}

#[test]
fn loops_draw_no_lints() {
    let mut model = Model::new();
    let (x, unused) = (model.ints(2, 0..3), model.bool());
    let widths = [1, 2];
    let table = smart_table! {
        vars: x[..], unused;
        for i in 0..widths.len() {
            if i != 0 { if i < 2 { (x[i] == (widths[i])) } } else { (x[i] == widths[i]) }
        }
    };
    model.post(table).unwrap();
    assert_eq!(model.solutions().count(), 10);
}
