//! The public macros. They wrap the procedural ones to pass them `$crate`, which names this crate
//! whatever the user's manifest calls it.

/// A [`SmartTable`](crate::SmartTable): it holds when all the entries of one of its rows do.
///
/// # Grid form
///
/// The header names the variables. A cell refers to another column by the same tokens. Any other
/// expression is a constant, evaluated once.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (start, end, crew) = (model.int(0..=9), model.int(0..=9), model.int(1..=3));
/// let late = 8;
/// model.post(smart_table! {
///     | start  | end                      | crew |
///     |--------|--------------------------|------|
///     | < late | in start + 1..=start + 2 | >= 2 |
///     | *      | start + 4                | 1    |
/// })?;
/// assert_eq!(model.solutions().count(), 38);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// | Cell | Meaning |
/// |---|---|
/// | `*` or `_` | anything |
/// | `3`, `Red`, `limit + 1`, `== 3`, `= 3` | equal to a constant |
/// | `!= 3`, `< 3`, `<= 3`, `> 3`, `>= 3` | compared with a constant |
/// | `in [1, 4]`, `in 2..=5`, `in 2..`, `in &fancy`, `not in …` | in or outside a set |
/// | `y`, `!= y`, `< y + 2`, `>= y - width[i]` | compared with a column, plus or minus a constant |
/// | `in y + 1..=y + 5` | within a window of a column: one link, not two |
/// | `>= 2, != 5, < y` | several entries on one variable |
///
/// # Tuple form
///
/// Rust's `for` and `if` may stand around rows and around entries. In the header, `x[..]` is a
/// vector of variables and `m[..][..]` a matrix.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// fn greater(x: &[Var], y: &[Var]) -> SmartTable {
///     smart_table! {
///         vars: x[..], y[..];
///         for i in 0..x.len() {
///             (for j in 0..i { x[j] == y[j] }, x[i] > y[i]),
///         }
///     }
/// }
///
/// let mut model = Model::new();
/// let (x, y) = (model.ints(2, 0..=1), model.ints(2, 0..=1));
/// model.post(greater(&x, &y))?;
/// assert_eq!(model.solutions().count(), 6);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// # Cycles
///
/// The links of a row, its entries between two variables, must form a forest. A cycle that the
/// tokens decide is a compile error. One that depends on run-time values is an error of
/// [`Model::post`](crate::Model::post), as is an index outside its vector.
///
/// ```compile_fail
/// # use smart_table_core::prelude::*;
/// # let mut model = Model::new();
/// # let (a, b, c) = (model.int(0..3), model.int(0..3), model.int(0..3));
/// smart_table! {
///     | a   | b   | c   |
///     | < b | < c | < a |  // this row has a cycle: a -> b -> c -> a
/// };
/// ```
#[macro_export]
macro_rules! smart_table {
    ($($table:tt)*) => {
        $crate::__private::smart_table!($crate $($table)*)
    };
}

/// An [`Expr`](crate::Expr) that is the cost of the first row that holds, or 0 if none does.
///
/// It is a grid of [`smart_table!`], whose rows are typed and checked for cycles in the same way,
/// with a last column `out cost`. A cost is anything that [`expr!`](crate::expr!) reads as a number.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (arrival, due) = (model.int(12..=20), model.int(9..=10));
/// let fine = cost_table! {
///     | arrival    | due | out cost            |
///     |------------|-----|---------------------|
///     | <= due     | *   | 0                   |
///     | <= due + 4 | *   | 5 * (arrival - due) |
///     | *          | *   | 100                 |
/// };
/// model.post(penalty(fine).named("fines"))?;
///
/// let plan = model.search().best().into_solution().unwrap();
/// assert_eq!(model.score(&plan).of("fines"), 10);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[macro_export]
macro_rules! cost_table {
    ($($table:tt)*) => {
        $crate::__private::cost_table!($crate $($table)*)
    };
}

/// A [`SmartTable`](crate::SmartTable) stated as a formula over the entries of
/// [`smart_table!`]'s tuple form.
///
/// The connectives are, from tightest to loosest, `!`, `&&`, `||`, `=>` and `<=>`. At compile time
/// the formula becomes rows, without those that repeat or that another subsumes. A row with a
/// cycle is a compile error, and so is a formula of more than 1,024 rows.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (seats, doors, towing) = (model.int([2, 5, 7]), model.int([3, 5]), model.bool());
/// model.post(rule! {
///     vars: seats, doors, towing;
///     seats > 5 || towing => doors == 5
/// })?;
/// assert_eq!(model.solutions().count(), 8);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[macro_export]
macro_rules! rule {
    ($($rule:tt)*) => {
        $crate::__private::rule!($crate $($rule)*)
    };
}

/// A constraint that says any condition on variables, as an [`Expr<bool>`](crate::Expr).
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (menu, guests) = (model.int(0..3), model.ints(3, 1..=4));
/// let prices = [30, 10, 20];
/// model.post(constraint!(prices[menu] * sum(&guests) <= 60))?;
/// model.post(constraint!(count(for &g in &guests { g > 1 }) == 1 => menu != 1))?;
/// assert_eq!(model.solutions().count(), 12);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// | Form | Examples |
/// |---|---|
/// | Arithmetic | `+ - * / %`, `(a - b).abs()`, `a.min(b)`, `a.max(b)`, `a.pow(2)`, [`sum`](crate::sum), [`dot`](crate::dot) |
/// | Conditions | `== != < <= > >=`, `in`, `not in`, `!`, `&&`, `\|\|`, `=>`, `<=>`, a table. In arithmetic, one counts as 0 or 1 |
/// | Choice | `if express { 2 * rate } else { rate }` |
/// | Lookup | `prices[i]`, `distance[i][j]`, `parts[i].weight`, where an index holds a variable |
/// | Over a loop | `sum`, `count`, `min`, `max`, `all` or `any` around a `for`, which may nest and hold a `let` or an `if` on constants |
///
/// Anything else is Rust's own, and must give a constant, a variable or an expression. Integers of
/// all types meet, in 128 bits; past that, posting is an error. An enum meets only itself.
/// [`Expr`](crate::Expr) says what a division by zero and an index out of range mean.
///
/// One comparison of plain sums is a [`Linear`](crate::Linear), and prunes bounds only.
#[macro_export]
macro_rules! constraint {
    ($($condition:tt)*) => {
        $crate::__private::constraint!($crate $($condition)*)
    };
}

/// An [`Expr`](crate::Expr): a number, a condition or a value of an enum, in the language of
/// [`constraint!`].
///
/// It can be a part of other expressions, or get a variable from
/// [`Model::define`](crate::Model::define).
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (start, due) = (model.int(0..=9), 4);
/// let late = expr!((start + 2 - due).max(0));
/// model.post(constraint!(late in 1..=2))?;
/// let fine = model.define(expr!(10 * late.pow(2)))?;
/// assert!(model.propagate().unwrap().values(fine).eq([10, 40]));
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[macro_export]
macro_rules! expr {
    ($($expression:tt)*) => {
        $crate::__private::expr!($crate $($expression)*)
    };
}

/// Plain functions from decision tables, which the compiler proves complete and free of conflicts.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// #[derive(Choice, Clone, Copy, Debug, PartialEq)]
/// pub enum Zone { Home, Abroad }
///
/// decision_table! {
///     /// What a parcel costs to send, in cents.
///     pub fn shipping(zone: Zone, grams: u32) -> u32 {
///         | zone   | grams    | out cents |
///         |--------|----------|-----------|
///         | Home   | <= 2_000 | 450       |
///         | Home   | > 2_000  | 900       |
///         | Abroad | *        | 2_400     |
///     }
/// }
///
/// assert_eq!(shipping(Zone::Home, 2_500), 900);
/// assert_eq!(shipping::row(Zone::Home, 2_500), 2);
///
/// // The same table, asked backwards: the heaviest parcel for less than 5.00.
/// let mut model = Model::new();
/// let (zone, grams, cents) = (model.choice(), model.int(0..=30_000), model.int(0..500));
/// model.post(shipping::constraint(zone, grams, cents))?;
/// assert_eq!(model.search().maximize(grams).bound(), Some(2_000));
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// In place of the grid, `= "rules/shipping.csv";` names a file, relative to the crate's manifest.
///
/// | Attribute | Effect |
/// |---|---|
/// | `#[hit(first)]` | sets the hit policy: `unique`, `first`, `any`, `priority`, `rule_order`, `output_order`, `collect`, `sum`, `min`, `max` or `count` |
/// | `#[partial]` | allows gaps, and makes the function return an `Option` |
/// | `#[table("Rates")]` | picks a worksheet or a decision of the file |
///
/// A gap, an overlap that the policy forbids and a value outside its column are errors. A row that
/// can never fire is a warning. `docs/decisions.md` has the rest.
#[macro_export]
macro_rules! decision_table {
    ($($tables:tt)*) => {
        $crate::__private::decision_table! { $crate $($tables)* }
    };
}
