//! The predicates that a file may call: FlatZinc's builtins, and the globals of our own library.

use smart_table_core::Relation::{self, Eq, Le, Lt, Ne};

use self::Condition::*;
use self::Function::*;
use self::Global::*;
use self::Predicate::{Computes, Holds, Whole};
use self::Type::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predicate {
    /// It may also be called with `_reif` or `_imp`, and one more argument.
    Holds(Condition),
    /// One argument is a function of the others.
    Computes(Function),
    Whole(Global),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Compare(Relation),
    Linear(Relation),
    Member,
    Clause,
    /// All of an array, or both of two Booleans.
    All,
    Any,
    Odd,
    Table,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Same,
    Abs,
    Plus,
    Minus,
    Times,
    Quotient,
    Remainder,
    Power,
    Least,
    Greatest,
    LeastOfArray,
    GreatestOfArray,
    Element,
    IfThenElse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Global {
    AllDifferent,
    Circuit,
    Subcircuit,
    Inverse,
    Cardinality,
    CardinalityBetween,
    BinPacking,
    NValues,
    Precedence,
    Lex(Relation),
    MaximumArg,
    MinimumArg,
    Regular,
    RegularNfa,
    Mdd,
    Cumulative,
    NoOverlap,
}

/// What an argument has to be. Wherever a variable may stand, so may a constant.
#[derive(Clone, Copy, Debug)]
pub enum Type {
    Int,
    Bool,
    Constant,
    Set,
    Ints,
    Bools,
    Constants,
    Sets,
}

pub type Signature = (&'static str, Predicate, &'static [Type]);

/// `library.mzn` says what the arguments of each `smart_table_` predicate mean.
#[rustfmt::skip]
pub const SIGNATURES: &[Signature] = &[
    ("int_eq", Holds(Compare(Eq)), &[Int, Int]),
    ("int_ne", Holds(Compare(Ne)), &[Int, Int]),
    ("int_le", Holds(Compare(Le)), &[Int, Int]),
    ("int_lt", Holds(Compare(Lt)), &[Int, Int]),
    ("int_lin_eq", Holds(Linear(Eq)), &[Constants, Ints, Int]),
    ("int_lin_ne", Holds(Linear(Ne)), &[Constants, Ints, Int]),
    ("int_lin_le", Holds(Linear(Le)), &[Constants, Ints, Int]),
    ("set_in", Holds(Member), &[Int, Set]),
    ("bool_eq", Holds(Compare(Eq)), &[Bool, Bool]),
    ("bool_ne", Holds(Compare(Ne)), &[Bool, Bool]),
    ("bool_not", Holds(Compare(Ne)), &[Bool, Bool]),
    ("bool_xor", Holds(Compare(Ne)), &[Bool, Bool]),
    ("bool_le", Holds(Compare(Le)), &[Bool, Bool]),
    ("bool_lt", Holds(Compare(Lt)), &[Bool, Bool]),
    ("bool_and", Holds(All), &[Bool, Bool]),
    ("bool_or", Holds(Any), &[Bool, Bool]),
    ("bool_clause", Holds(Clause), &[Bools, Bools]),
    ("bool_lin_eq", Holds(Linear(Eq)), &[Constants, Bools, Int]),
    ("bool_lin_ne", Holds(Linear(Ne)), &[Constants, Bools, Int]),
    ("bool_lin_le", Holds(Linear(Le)), &[Constants, Bools, Int]),
    ("array_bool_and", Holds(All), &[Bools]),
    ("array_bool_or", Holds(Any), &[Bools]),
    ("array_bool_xor", Holds(Odd), &[Bools]),
    ("smart_table_table", Holds(Table), &[Ints, Constants]),

    ("bool2int", Computes(Same), &[Bool, Int]),
    ("int_abs", Computes(Abs), &[Int, Int]),
    ("int_plus", Computes(Plus), &[Int, Int, Int]),
    ("int_minus", Computes(Minus), &[Int, Int, Int]),
    ("int_times", Computes(Times), &[Int, Int, Int]),
    ("int_div", Computes(Quotient), &[Int, Int, Int]),
    ("int_mod", Computes(Remainder), &[Int, Int, Int]),
    ("int_pow", Computes(Power), &[Int, Int, Int]),
    ("int_pow_fixed", Computes(Power), &[Int, Constant, Int]),
    ("int_min", Computes(Least), &[Int, Int, Int]),
    ("int_max", Computes(Greatest), &[Int, Int, Int]),
    ("array_int_minimum", Computes(LeastOfArray), &[Int, Ints]),
    ("array_int_maximum", Computes(GreatestOfArray), &[Int, Ints]),
    ("array_int_element", Computes(Element), &[Int, Ints, Int]),
    ("array_var_int_element", Computes(Element), &[Int, Ints, Int]),
    ("array_bool_element", Computes(Element), &[Int, Bools, Bool]),
    ("array_var_bool_element", Computes(Element), &[Int, Bools, Bool]),
    ("array_var_int_element_nonshifted", Computes(Element), &[Int, Ints, Int]),
    ("array_var_bool_element_nonshifted", Computes(Element), &[Int, Bools, Bool]),
    ("smart_table_if_then_else", Computes(IfThenElse), &[Bools, Ints, Int]),

    ("smart_table_all_different", Whole(AllDifferent), &[Ints, Set]),
    ("smart_table_circuit", Whole(Circuit), &[Ints, Constant]),
    ("smart_table_subcircuit", Whole(Subcircuit), &[Ints, Constant]),
    ("smart_table_inverse", Whole(Inverse), &[Ints, Constant, Ints, Constant]),
    ("smart_table_cardinality", Whole(Cardinality), &[Ints, Constants, Ints]),
    ("smart_table_cardinality_between", Whole(CardinalityBetween), &[Ints, Constants, Constants, Constants]),
    ("smart_table_bin_packing", Whole(BinPacking), &[Ints, Constants, Ints, Constant]),
    ("smart_table_n_values", Whole(NValues), &[Ints, Int]),
    ("smart_table_precedence", Whole(Precedence), &[Ints, Constants]),
    ("smart_table_lex_less", Whole(Lex(Lt)), &[Ints, Ints]),
    ("smart_table_lex_less_eq", Whole(Lex(Le)), &[Ints, Ints]),
    ("smart_table_maximum_arg", Whole(MaximumArg), &[Ints, Constant, Int]),
    ("smart_table_minimum_arg", Whole(MinimumArg), &[Ints, Constant, Int]),
    ("smart_table_regular", Whole(Regular), &[Ints, Set, Constants, Constant, Set]),
    ("smart_table_regular_nfa", Whole(RegularNfa), &[Ints, Set, Sets, Constant, Set]),
    ("smart_table_mdd", Whole(Mdd), &[Ints, Constants, Sets, Constants]),
    ("smart_table_cumulative", Whole(Cumulative), &[Ints, Ints, Ints, Bools, Int]),
    ("smart_table_no_overlap", Whole(NoOverlap), &[Ints, Ints, Bools, Constant]),
];

/// These are reified by one more argument alone, with no `_reif` in their names.
pub const REIFIED_WITHOUT_SUFFIX: [&str; 5] = [
    "bool_and",
    "bool_or",
    "bool_xor",
    "array_bool_and",
    "array_bool_or",
];

impl Function {
    /// The position of the argument that is the result, among so many.
    pub fn result(self, arguments: usize) -> usize {
        match self {
            LeastOfArray | GreatestOfArray => 0,
            _ => arguments - 1,
        }
    }
}

impl Type {
    pub fn description(self) -> &'static str {
        match self {
            Int => "an integer",
            Bool => "a Boolean",
            Constant => "a constant",
            Set => "a set of integers",
            Ints => "an array of integers",
            Bools => "an array of Booleans",
            Constants => "an array of constants",
            Sets => "an array of sets",
        }
    }
}
