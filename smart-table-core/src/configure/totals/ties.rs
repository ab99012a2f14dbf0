//! Pairs of forms that rise and fall together, such as a list price and the price after a discount.
//!
//! Bounds on each form alone do not see that no product has a list price above 5,000 and a price
//! below 4,000, so a search would try them all. Bounds on the difference of the two see it at once.

use smart_table_rules::{Span, ValueSet};

use super::axis::{Axis, Bounds};
use super::form::Form;
use crate::configure::decision::Allowed;
use crate::configure::diagram::Diagram;
use crate::var::{Declared, VarId};

/// Each pair costs a pass over the diagram, so only this many forms are compared with each other.
const MAX_COMPARED: usize = 16;
/// About the square root of ten: the ratio at which the next power of ten becomes the nearer one.
const HALF_A_DECADE: f64 = 3.2;

/// Says that `difference` is the first form minus `factor` times the second, and varies less than
/// either. The factor is a power of ten, since the two may count in different decimal places.
pub(super) struct Tie {
    pub vars: [VarId; 2],
    factor: i64,
    pub difference: Form,
}

/// Two forms may have no variable in common and yet be tied, through the tables that give both their
/// terms. So it is the diagram that is asked how far they can be apart.
pub(super) fn ties(forms: &[Form], diagram: &Diagram, vars: &[Declared]) -> Vec<Tie> {
    if forms.len() < 2 {
        return Vec::new();
    }
    let allowed = Allowed::new(diagram.vars, &[]);
    let live = diagram.live_nodes(&allowed);
    if !live[diagram.root as usize] {
        return Vec::new();
    }
    let spread = |form: &Form| {
        let reach = Axis::unrestricted(form, diagram, &allowed, &live).reach;
        (form.value(reach.high) - form.value(reach.low)) as f64
    };
    let mut compared = Vec::new();
    for form in forms.iter().take(MAX_COMPARED) {
        let spread = spread(form);
        if spread > 0.0 {
            compared.push((form, spread));
        }
    }
    let mut ties = Vec::new();
    for (at, &one) in compared.iter().enumerate() {
        ties.extend(compared[..at].iter().filter_map(|&other| {
            let [(wider, widest), (narrower, narrowest)] = match one.1 > other.1 {
                true => [one, other],
                false => [other, one],
            };
            // This finds the power of ten that is nearest to the ratio of their spreads.
            let mut factor = 1_i64;
            while factor as f64 * narrowest * HALF_A_DECADE < widest {
                factor = factor.checked_mul(10)?;
            }
            let difference = wider.minus(factor, narrower, vars)?;
            (spread(&difference) < widest.min(factor as f64 * narrowest)).then_some(Tie {
                vars: [wider.var, narrower.var],
                factor,
                difference,
            })
        }));
    }
    ties
}

/// A tie in terms of the weights on three axes: they, times the coefficients, add up to the constant.
#[derive(Clone)]
pub(super) struct Equation {
    /// The places of the axes of the two forms, and of their difference.
    pub places: [usize; 3],
    coefficients: [i128; 3],
    constant: i128,
}

impl Equation {
    pub fn new(tie: &Tie, axes: &[Axis<'_>], places: [usize; 3]) -> Self {
        let (factors, mut constant) = ([1, -i128::from(tie.factor), -1], 0);
        let coefficients = std::array::from_fn(|at| {
            let Axis { form, sign, .. } = axes[places[at]];
            constant -= factors[at] * i128::from(form.value(0));
            factors[at] * i128::from(sign * form.unit())
        });
        Self {
            places,
            coefficients,
            constant,
        }
    }

    /// The weights of the `own`-th term that the bounds of the other two leave. They may be none.
    fn solved_for(&self, own: usize, bounds: [Bounds; 3]) -> Bounds {
        let (mut low, mut high) = (self.constant, self.constant);
        for other in (0..3).filter(|&other| other != own) {
            let ends = [bounds[other].low, bounds[other].high];
            let [first, second] = ends.map(|end| self.coefficients[other] * i128::from(end));
            (low, high) = (low - first.max(second), high - first.min(second));
        }
        let divisor = self.coefficients[own].abs();
        if self.coefficients[own] < 0 {
            (low, high) = (-high, -low);
        }
        let (least, most) = (i128::from(bounds[own].low), i128::from(bounds[own].high));
        Bounds {
            low: (-(-low).div_euclid(divisor)).max(least).min(most + 1) as i64,
            high: high.div_euclid(divisor).min(most).max(least - 1) as i64,
        }
    }

    /// The weights that one of the two forms can have where the other has a wanted one.
    pub fn image(&self, own: usize, axes: &[Axis<'_>]) -> ValueSet {
        let runs = axes[self.places[1 - own]].wanted.spans();
        ValueSet::from_spans(runs.filter_map(|Span { low, high }| {
            let mut bounds = self.places.map(|place| axes[place].reach);
            bounds[1 - own] = Bounds { low, high };
            let image = self.solved_for(own, bounds);
            Span::clipped(image.low.into(), image.high.into())
        }))
    }
}

/// Narrows the bounds of each axis by the equations, and tells whether each has a weight left.
pub(super) fn tighten(equations: &[Equation], goal: &mut [Bounds]) -> bool {
    let mut is_open = goal.iter().all(|bounds| bounds.size() > 0);
    for equation in equations {
        for (own, &place) in equation.places.iter().enumerate() {
            goal[place] = equation.solved_for(own, equation.places.map(|place| goal[place]));
            is_open &= goal[place].size() > 0;
        }
    }
    is_open
}
