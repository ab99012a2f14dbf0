//! The constraints on tasks.

use smart_table_core::prelude::*;

use super::dice::{Dice, Rule, Term};

#[derive(Clone, Copy, Debug)]
struct Job {
    start: Term,
    length: Term,
    /// It is present if this is positive.
    presence: Term,
}

impl Job {
    fn random(dice: &mut Dice<'_>, start: usize) -> Self {
        Self {
            start: match dice.one_in(6) {
                true => Term::Fixed(dice.rng.i64(0..=3)),
                false => Term::Column(start),
            },
            length: match dice.one_in(10) {
                true => Term::Fixed(0),
                false => dice.term(5, 1..=3),
            },
            presence: dice.term(5, 1..=1),
        }
    }

    fn task(self, vars: &[Var]) -> Task {
        let task = Task::new(self.start.expr(vars), self.length.expr(vars));
        task.present_if(self.presence.expr(vars).compare(Relation::Gt, 0))
    }

    /// Its start and its end, if it is present.
    fn span(self, x: &[i64]) -> Option<(i64, i64)> {
        let start = self.start.value(x);
        (self.presence.value(x) > 0).then_some((start, start + self.length.value(x)))
    }
}

pub fn apart(dice: &mut Dice<'_>) -> Rule {
    padded_apart(dice, 0)
}

pub fn long_apart(dice: &mut Dice<'_>) -> Rule {
    padded_apart(dice, 200)
}

/// The padding lies far from all else, on both sides of it in the list.
fn padded_apart(dice: &mut Dice<'_>, padding: i64) -> Rule {
    let (axes, count) = (
        dice.rng.choice([1, 1, 2, 2, 3]).unwrap(),
        dice.rng.usize(2..=4),
    );
    let starts = dice.columns(axes * count..=axes * count);
    let jobs = Vec::from_iter(starts.into_iter().map(|start| Job::random(dice, start)));
    let far = |at: i64| vec![Task::new(5000 + at, 1); axes];
    let mut boxes = Vec::from_iter((0..padding).map(far));
    for jobs in jobs.chunks(axes) {
        let tasks = jobs.iter().map(|job| job.task(dice.vars)).collect();
        boxes.insert(dice.rng.usize(..=boxes.len()), tasks);
    }
    let (apart, is_strict) = (no_overlap(boxes), dice.one_in(3));
    dice.post(if is_strict { apart.strict() } else { apart });
    Rule::new((jobs, axes, is_strict), move |(jobs, ..), x| {
        let spans = |jobs: &[Job]| jobs.iter().map(|job| job.span(x)).collect();
        let mut boxes: Vec<Vec<(i64, i64)>> = jobs.chunks(axes).filter_map(spans).collect();
        let are_natural = boxes.iter().flatten().all(|(start, end)| start <= end);
        boxes.retain(|spans| is_strict || spans.iter().all(|(start, end)| start < end));
        let are_apart = |i: usize, j: usize| {
            (boxes[i].iter().zip(&boxes[j])).any(|(a, b)| a.1 <= b.0 || b.1 <= a.0)
        };
        are_natural && (0..boxes.len()).all(|i| (0..i).all(|j| are_apart(i, j)))
    })
}

pub fn resource(dice: &mut Dice<'_>) -> Rule {
    let starts = dice.columns(0..=5);
    let job = |start| (Job::random(dice, start), dice.term(5, 0..=3));
    let jobs: Vec<_> = starts.into_iter().map(job).collect();
    let (capacity, vars) = (dice.term(4, 1..=4), dice.vars);
    let parts = jobs
        .iter()
        .map(|(job, height)| (job.task(vars), height.expr(vars)));
    let (tasks, heights): (Vec<_>, Vec<_>) = parts.unzip();
    dice.post(cumulative(&tasks, &heights, capacity.expr(vars)));
    Rule::new((jobs, capacity), move |(jobs, _), x| {
        let load = |(job, height): &(Job, Term)| {
            (job.span(x)).map(|(start, end)| (start..end, height.value(x)))
        };
        let loads: Vec<_> = jobs.iter().filter_map(load).collect();
        let used = |time: i64| -> i64 {
            let running = loads.iter().filter(|(span, _)| span.contains(&time));
            running.map(|(_, height)| height).sum()
        };
        let is_natural =
            |(span, height): &(std::ops::Range<i64>, i64)| span.start <= span.end && *height >= 0;
        let peak = loads.iter().map(|(span, _)| used(span.start)).max();
        loads.iter().all(is_natural) && peak.unwrap_or(0) <= capacity.value(x)
    })
}
