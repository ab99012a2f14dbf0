//! One case of a question: a part of the diagram, and the axes that restrict it.

use smart_table_rules::ValueSet;

use super::axis::Axis;
use super::form::Form;
use super::ties::{Equation, Tie, tighten};
use super::work::Work;
use crate::configure::budget::WithinBudget;
use crate::configure::decision::Allowed;
use crate::configure::diagram::Diagram;
use crate::var::VarId;

/// The work of one pass over a diagram.
pub(super) fn pass_work(diagram: &Diagram) -> usize {
    2 * (diagram.nodes.len() + diagram.children.len())
}

/// The solutions of a case are the allowed assignments of the diagram that all axes want.
#[derive(Clone)]
pub(super) struct Case<'w> {
    pub diagram: &'w Diagram,
    /// Each form's variable has one value here, which stands for its class.
    pub allowed: Allowed,
    pub live: Vec<bool>,
    /// The forms that rule out some assignment.
    pub axes: Vec<Axis<'w>>,
    /// The other forms.
    pub idle: Vec<Axis<'w>>,
    pub ties: &'w [Tie],
    /// What the ties say of the axes. Only a [`sharpened`](Self::sharpened) case has any.
    pub equations: Vec<Equation>,
}

impl<'w> Case<'w> {
    pub fn is_solution(&self, assignment: &[i64]) -> bool {
        self.axes
            .iter()
            .all(|axis| axis.wanted.contains(axis.weight_of_all(assignment)))
    }

    /// Whether the bounds show that it has no solution.
    pub fn is_ruled_out(&self) -> bool {
        self.axes.iter().any(|axis| axis.wanted.is_empty())
    }

    /// Makes a form the first axis, binding or not, with this sign.
    pub fn lead_with(&mut self, form: &Form, sign: i64) -> &mut Axis<'w> {
        for list in [false, true] {
            let list = if list { &mut self.idle } else { &mut self.axes };
            if let Some(at) = list.iter().position(|axis| axis.form.var == form.var) {
                let axis = list.remove(at);
                self.axes.insert(0, axis);
                break;
            }
        }
        if self.axes[0].sign != sign {
            self.axes[0].flip();
        }
        &mut self.axes[0]
    }

    /// Adds an axis for a tie's difference, if both of its forms are axes.
    fn add_difference(
        &mut self,
        tie: &'w Tie,
        work: &mut Work<'_>,
    ) -> WithinBudget<Option<Equation>> {
        let place = |var| self.axes.iter().position(|axis| axis.form.var == var);
        let [Some(first), Some(second)] = tie.vars.map(place) else {
            return Ok(None);
        };
        work.spend(pass_work(self.diagram))?;
        let places = [first, second, self.axes.len()];
        let axis = Axis::unrestricted(&tie.difference, self.diagram, &self.allowed, &self.live);
        self.axes.push(axis);
        Ok(Some(Equation::new(tie, &self.axes, places)))
    }

    /// Makes each axis idle that a tied one implies. Two at a constant distance always become one.
    pub fn drop_implied_axes(&mut self, work: &mut Work<'_>) -> WithinBudget<()> {
        for tie in self.ties {
            let Some(equation) = self.add_difference(tie, work)? else {
                continue;
            };
            let images = [0, 1].map(|own| (equation.places[own], equation.image(own, &self.axes)));
            let is_constant = self.axes.pop().is_some_and(|axis| axis.reach.is_point());
            let is_implied = |(place, image): &&(usize, ValueSet)| {
                image.difference(&self.axes[*place].wanted).is_empty()
            };
            let (place, image) = &images[0];
            let implied = if is_constant || self.axes[*place].wanted.intersection(image).is_empty()
            {
                self.axes[*place].keep(image);
                Some(images[1].0)
            } else {
                images.iter().find(is_implied).map(|&(place, _)| place)
            };
            if self.is_ruled_out() {
                break;
            }
            self.idle.extend(implied.map(|at| self.axes.remove(at)));
        }
        Ok(())
    }

    /// The same solutions, with an axis for each difference of two others and with the bounds that
    /// follow. That helps a search by bounds, and would only slow fronts and histograms. `None` if
    /// no two axes are tied.
    pub fn sharpened(&self, work: &mut Work<'_>) -> WithinBudget<Option<Self>> {
        let is_axis = |&var: &VarId| self.axes.iter().any(|axis| axis.form.var == var);
        if !self.ties.iter().any(|tie| tie.vars.iter().all(is_axis)) {
            return Ok(None);
        }
        let mut sharp = self.clone();
        for tie in self.ties {
            let equation = sharp.add_difference(tie, work)?;
            sharp.equations.extend(equation);
        }
        let mut goal = Vec::from_iter(sharp.axes.iter().map(Axis::hull));
        tighten(&sharp.equations, &mut goal);
        (sharp.axes.iter_mut().zip(goal)).for_each(|(axis, goal)| axis.narrow(goal));
        Ok(Some(sharp))
    }

    /// The solutions in which a variable has one of some values. `None` if the bounds show none.
    pub fn restricted(
        &self,
        var: VarId,
        values: ValueSet,
        work: &mut Work<'_>,
    ) -> WithinBudget<Option<Self>> {
        work.spend(pass_work(self.diagram) * (1 + self.axes.len()))?;
        let (diagram, mut allowed) = (self.diagram, self.allowed.clone());
        *allowed.open(var) = allowed.among(var, values);
        let live = diagram.live_nodes(&allowed);
        if !live[diagram.root as usize] {
            return Ok(None);
        }
        let axes = (self.axes.iter()).map(|axis| axis.within(diagram, &allowed, &live));
        let case = Self {
            axes: axes.filter(Axis::is_binding).collect(),
            idle: Vec::new(),
            equations: Vec::new(),
            allowed,
            live,
            ..*self
        };
        Ok((!case.is_ruled_out()).then_some(case))
    }
}
