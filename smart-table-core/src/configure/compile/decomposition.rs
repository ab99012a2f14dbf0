//! A tree decomposition of the constraints, by min-fill elimination.

use smart_table_rules::sort;

use super::details::AllDetails;
use super::elimination::{Eliminated, Graph};
use super::meter::Meter;
use super::network::Network;
use crate::configure::budget::WithinBudget;
use crate::engine::Domains;
use crate::var::VarId;

/// A *bag* is a variable's neighbours at the time of its elimination, and a diagram may need a node
/// for each combination of their values. No budget holds those of a larger bag than this, unless
/// most are alike, so a constraint on more variables is left out of the graph.
const MAX_BAG_SIZE: usize = 40;
/// A constraint on more variables than this is left out too if it has a residue, as a sum does. It
/// then tells few combinations apart, and would only hide the structure of the others.
const MAX_SHORT_SCOPE: usize = 12;

/// The greatest weight of a variable, which keeps the sums of their products within 64 bits.
const MAX_WEIGHT: u64 = 256;

/// An elimination forest: a variable's parent is the first of its bag to be eliminated.
pub(super) struct Decomposition {
    pub roots: Vec<usize>,
    pub children: Vec<Vec<usize>>,
    /// The ancestors that separate each subtree from the rest, highest first.
    pub bags: Vec<Vec<usize>>,
    /// Of each subtree, in variables.
    pub heights: Vec<usize>,
    /// False if ties were left out, so that a bag may not separate its subtree after all.
    pub is_exact: bool,
}

impl Decomposition {
    pub fn new(
        network: &Network<'_>,
        details: &AllDetails,
        domains: &Domains,
        memory: usize,
        meter: &mut Meter<'_>,
    ) -> WithinBudget<Self> {
        let mut graph = Graph::new(weights(network, domains), memory / 2);
        for edge in &network.edges {
            let open: Vec<_> = edge.open(domains).collect();
            if open.len() <= MAX_SHORT_SCOPE
                || (open.len() <= MAX_BAG_SIZE && !edge.has_residue(domains))
            {
                graph.connect(&open, meter)?;
                continue;
            }
            graph.is_exact = false;
            for link in edge.links() {
                graph.connect(link, meter)?;
            }
        }
        for var in 0..domains.len() as VarId {
            for &other in (network.clauses.partners_of(var).iter()).filter(|&&other| other > var) {
                graph.connect(&[var, other], meter)?;
            }
        }
        for clause in network.clauses.long.iter() {
            let scope: Vec<_> = clause.iter().map(|literal| literal.var()).collect();
            match scope.len() <= MAX_SHORT_SCOPE {
                true => graph.connect(&scope, meter)?,
                false => graph.is_exact = false,
            }
        }
        // An anchor is never branched on, so nothing may lie below it.
        let eliminated = graph.eliminate(&|var| details.of(var as VarId).is_some(), meter)?;
        Ok(Self::of_bags(eliminated, graph.is_exact))
    }

    fn of_bags(eliminated: Vec<Eliminated>, is_exact: bool) -> Self {
        let mut turns = vec![0; eliminated.len()];
        for (turn, &(var, _)) in eliminated.iter().enumerate() {
            turns[var] = turn;
        }
        let mut tree = Self {
            roots: Vec::new(),
            children: vec![Vec::new(); turns.len()],
            bags: vec![Vec::new(); turns.len()],
            heights: vec![1; turns.len()],
            is_exact,
        };
        for (var, mut bag) in eliminated {
            sort::by_key(&mut bag, |&other| !(turns[other] as u64));
            match bag.last() {
                Some(&parent) => {
                    tree.children[parent].push(var);
                    tree.heights[parent] = tree.heights[parent].max(tree.heights[var] + 1);
                }
                None => tree.roots.push(var),
            }
            tree.bags[var] = bag;
        }
        tree
    }

    /// The variables of a subtree, parents first.
    pub fn preorder(&self, root: usize) -> Vec<usize> {
        let (mut vars, mut open) = (Vec::new(), vec![root]);
        while let Some(var) = open.pop() {
            vars.push(var);
            open.extend(&self.children[var]);
        }
        vars
    }
}

/// How much each variable multiplies the combinations of a bag. A link such as `length <= room`
/// leaves about half the pairs of values, so its ends count in full. Tables of tuples leave so few
/// that the size of a domain says little, and any other variable counts as a Boolean.
fn weights(network: &Network<'_>, domains: &Domains) -> Vec<u64> {
    let mut weights = vec![2; domains.len()];
    for edge in &network.edges {
        for &var in edge.links().as_flattened() {
            weights[var as usize] = domains.get(var).size().min(MAX_WEIGHT);
        }
    }
    weights
}
