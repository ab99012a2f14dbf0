//! The stated model as data: its variables, rules, items and statements.

use std::any::Any;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Weak};

use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_rules::Span;
use smart_table_rules::datum::Format;
use smart_table_sheets::catalogue::Grain;

use super::label::Label;
use super::sum::NormalSum;
use super::table::{Algorithm, SharedRows, TypedTrees};
use crate::error::Error;
use crate::formula::{Program, ProgramOn, Spelling};
use crate::memo::{Latest, Memo, Pool};
use crate::var::{Declared, Var, VarId};

/// A problem: variables, and constraints on them.
///
/// Searching leaves it as it was, so more can be posted and it can be searched again. A clone
/// accepts the variables that the original had at that time.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let digits = model.ints(3, 1..=3);
/// model.post(all_different(&digits))?;
/// assert_eq!(model.solutions().count(), 6);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Model {
    pub(crate) vars: Vec<Declared>,
    pub(crate) names: FxHashMap<VarId, String>,
    /// For the variables whose integers stand for symbols, decimals or dates.
    pub(crate) formats: FxHashMap<VarId, Format>,
    /// The sums that a configurator keeps as weights, however few values they have.
    pub(crate) totals: Vec<VarId>,
    pub(crate) by_size: Option<BySize>,
    pub(crate) computed: Option<Computed>,
    /// What must hold. A soft item keeps its statements to itself, so whatever reads only these
    /// ignores it.
    pub(super) statements: Vec<Posted>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) items: Vec<Item>,
    /// The magnitudes of all the costs, added up. It is kept within an `i64`.
    pub(super) cost_reach: i128,
    pub(crate) table_algorithm: Algorithm,
    /// How many users' propagators have been posted.
    pub(crate) propagators: usize,
    /// The depth of the deepest expression that has been posted.
    pub(crate) deepest: usize,
    /// A variable was declared with a value that is no `i64`.
    pub(crate) flaw: Option<Error>,
    pub(crate) derived: Derived,
    pub(crate) kept: Kept,
    /// How many of the last variables belong to a search's assumptions, and so to no solution.
    pub(crate) assumed_vars: usize,
    pub(super) recent_programs: FxHashSet<Arc<Program>>,
    /// Points at a token that the innermost running `post` holds, and so at nothing between posts.
    pub(super) running_post: Weak<()>,
    /// The item that is being posted, to which any further posts belong.
    pub(super) enclosing: Option<Enclosing>,
}

/// Bounds on some outputs, given ranges of their inputs, and whether all values in those ranges have
/// a result. It is `None` if none has, and exact if each range is one value.
type Bounds = dyn Fn(&[Span]) -> Option<(Vec<Span>, bool)> + Send + Sync;

/// Totals that one rule computes from other variables, as a tax is from a price. A configurator
/// compiles the model without that rule, and works them out from its answers.
#[derive(Clone)]
pub(crate) struct Computed {
    pub rule: usize,
    /// There is at least one.
    pub inputs: Vec<Var>,
    pub outputs: Vec<Var>,
    pub bounds: Arc<Bounds>,
}

/// The bounds and the grain of some shares, given ranges of their sizes. It is `None` if no sizes in
/// those ranges have shares, and exact if each range is one value.
type Shares = dyn Fn(&[Span]) -> Option<Vec<(Span, Grain)>> + Send + Sync;

/// Totals that one rule makes of a share by size, such as a price by area, and of a rest. A
/// configurator compiles the model without that rule too.
#[derive(Clone)]
pub(crate) struct BySize {
    pub rule: usize,
    /// All the options that the shares depend on.
    pub sizes: Vec<Var>,
    pub totals: Vec<Var>,
    pub rests: Vec<Var>,
    pub shares: Arc<Shares>,
}

/// What searches have made of the model. It is forgotten when the model changes.
#[derive(Clone, Default)]
pub(crate) struct Derived {
    pub lowered: Memo,
    pub presolved: Memo,
    pub priced: Memo,
    /// It is set once the model has been searched as it is now.
    pub is_searched: Memo,
    /// The names that solutions keep.
    pub names: Memo,
}

/// What searches have made of the model, and that still serves once it has grown.
#[derive(Clone, Default)]
pub(crate) struct Kept {
    pub lowered: Latest,
    pub provers: Pool,
}

/// What one call of `post` added: the statements from its first up to that of the next rule.
#[derive(Clone)]
pub(crate) struct Rule {
    pub label: Label,
    pub first_statement: usize,
    /// The length of the list that was posted, so far.
    pub(super) items: usize,
}

/// A part of a rule that is kept or broken as a whole: an element of a posted list, or else all of
/// what was posted.
#[derive(Clone)]
pub(crate) struct Item {
    pub rule: usize,
    /// Its place in the rule's list. A cost that a user's constraint posts shares that one's place.
    pub position: usize,
    /// The innermost name that it was given.
    pub name: Option<Arc<str>>,
    /// Likewise.
    pub key: Option<usize>,
    /// The variables that were made while it was posted.
    pub helpers: Range<VarId>,
    pub demand: Demand,
}

/// What an item asks of a solution.
#[derive(Clone)]
pub(crate) enum Demand {
    /// These of the model's statements must hold.
    Hard(Range<usize>),
    Soft(Arc<SoftItem>),
    /// The variable's value is added to the cost.
    Penalty {
        var: VarId,
        priority: i64,
    },
}

/// Statements that may be broken at a cost.
pub(crate) struct SoftItem {
    pub weight: i64,
    pub priority: i64,
    /// Its helpers as they were declared. The model has a placeholder with one value for each, so
    /// they change no count of solutions.
    pub helpers: Vec<Declared>,
    pub statements: Vec<Posted>,
}

/// What the posts within an item take over from it.
#[derive(Clone, Default)]
pub(super) struct Enclosing {
    pub position: usize,
    pub name: Option<Arc<str>>,
    pub key: Option<usize>,
    pub priority: i64,
    pub is_soft: bool,
}

/// A statement, and when it was made.
#[derive(Clone)]
pub(crate) struct Posted {
    pub statement: Statement,
    /// How many variables the model had by then.
    pub vars_before: usize,
}

/// One checked constraint.
#[derive(Clone)]
pub(crate) enum Statement {
    Table(TableOn),
    /// `flag` is 1 where the table holds, and 0 elsewhere.
    TableFlag {
        table: TableOn,
        flag: VarId,
    },
    Sum(NormalSum),
    /// The program is true.
    Condition(ProgramOn),
    /// `var` equals the program, and was declared with every value that the program can have.
    Definition {
        var: VarId,
        term: ProgramOn,
    },
    Global(Arc<dyn Global>),
    Propagator(Box<UserPropagator>),
}

/// Rows, and a variable for each column. A variable may stand in several.
#[derive(Clone)]
pub(crate) struct TableOn {
    pub rows: Arc<SharedRows>,
    pub scope: Vec<VarId>,
    /// Whether the rows are what must not hold.
    pub forbidden: bool,
    pub algorithm: Algorithm,
    pub typed: Option<TypedTrees>,
    /// One for each row.
    pub row_names: Option<Arc<[String]>>,
}

/// A constraint whose meaning is a user's code.
#[derive(Clone)]
pub(crate) struct UserPropagator {
    /// The propagator, which only the filters can look inside.
    pub code: Arc<dyn Any + Send + Sync>,
    pub scope: Vec<VarId>,
    /// A variable that is 0 or 1. Where it is 1, the constraint need not hold.
    pub excuse: Option<VarId>,
}

/// The meaning of a constraint that the model keeps whole, so that a search can see its structure.
///
/// A search that knows the type may treat it in a way of its own. Any other takes its
/// decomposition. Neither method that posts may fail, since `post` has found every error.
pub(crate) trait Global: Any + Send + Sync {
    /// Its variables, which may repeat.
    fn vars(&self) -> Vec<VarId>;

    /// How far these values of the model's variables are from keeping it, which is 0 if they do.
    fn violation(&self, values: &[i64]) -> u64;

    /// What it is, in a few words, for [`Model::describe`].
    fn title(&self, spelling: &dyn Spelling) -> String;

    /// About how many small rules, such as that two tasks are apart, it comes to in a search that
    /// proves. A large model keeps those searches waiting.
    fn size(&self) -> u64 {
        1
    }

    /// Posts simpler constraints that say the same. Each variable that it makes must be a function
    /// of its own, so that counts of solutions stay right.
    ///
    /// It can be left out only if every search knows the type, and [`soften`](Self::soften) is given.
    fn decompose(&self, _: &mut Model) -> Result<(), Error> {
        unreachable!("every search has its own form of a constraint without a decomposition")
    }

    /// Posts a form of it that can always hold, and gives a variable that says whether it is broken:
    /// one that can be false exactly where the constraint holds. `None` leaves that to the decomposition.
    fn soften(&self, _: &mut Model) -> Result<Option<Var<bool>>, Error> {
        Ok(None)
    }

    /// Groups of variables whose values it compares, which must have the same symbols.
    fn compared(&self) -> Vec<Vec<VarId>> {
        Vec::new()
    }
}

impl TableOn {
    pub fn cells(&self) -> usize {
        self.rows.len() * self.scope.len()
    }
}

impl Item {
    pub fn is_hard(&self) -> bool {
        matches!(self.demand, Demand::Hard(_))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("variables", &self.vars.len())
            .field("constraints", &self.rules.len())
            .finish_non_exhaustive()
    }
}
