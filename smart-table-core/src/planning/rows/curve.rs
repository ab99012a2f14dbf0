//! A cost as a function of a count.

/// The cost of each count from `first` on, and the lower convex hull of those.
#[derive(Clone)]
pub(super) struct Curve {
    pub first: i64,
    pub costs: Vec<f64>,
    /// The corners of the hull, each with the slope after it. The last has an infinite one.
    corners: Vec<Corner>,
}

#[derive(Clone, Copy)]
struct Corner {
    count: f64,
    cost: f64,
    slope: f64,
}

impl Curve {
    /// There is at least one cost.
    pub fn new(first: i64, costs: Vec<f64>) -> Self {
        let mut corners = Vec::<Corner>::new();
        for (count, &cost) in (first..).zip(&costs) {
            let (count, slope) = (count as f64, f64::INFINITY);
            let slope_from = |corner: &Corner| (cost - corner.cost) / (count - corner.count);
            while let [.., before, _] = &corners[..]
                && slope_from(before) <= before.slope
            {
                corners.pop();
            }
            if let Some(last) = corners.last_mut() {
                last.slope = slope_from(last);
            }
            corners.push(Corner { count, cost, slope });
        }
        Self {
            first,
            costs,
            corners,
        }
    }

    #[inline]
    pub fn cost(&self, count: i64) -> f64 {
        self.costs[(count - self.first).clamp(0, self.costs.len() as i64 - 1) as usize]
    }

    pub fn steepest_slope(&self) -> f64 {
        let slopes = self.corners[..self.corners.len() - 1].iter();
        slopes.map(|corner| corner.slope.abs()).fold(0.0, f64::max)
    }

    /// The *target* `t` for which the hull at `t`, plus `price * (count - t)`, plus
    /// `stiffness / 2 * (count - t)²` is least, and that least value.
    #[inline]
    pub fn smoothed(&self, count: f64, price: f64, stiffness: f64) -> (f64, f64) {
        let mut at = 0;
        let free = |corner: &Corner| count + (price - corner.slope) / stiffness;
        while at + 1 < self.corners.len() && free(&self.corners[at]) >= self.corners[at + 1].count {
            at += 1;
        }
        let (corner, free) = (&self.corners[at], free(&self.corners[at]));
        let (target, cost) = match free > corner.count {
            true => (free, corner.cost + corner.slope * (free - corner.count)),
            false => (corner.count, corner.cost),
        };
        let miss = count - target;
        (target, cost + miss * (price + 0.5 * stiffness * miss))
    }

    /// The least and the greatest count for which the hull less `price * count` is least.
    pub fn best_counts(&self, price: f64) -> (f64, f64) {
        let at = self
            .corners
            .iter()
            .take_while(|corner| corner.slope < price)
            .count();
        let is_level = self.corners[at].slope == price;
        (
            self.corners[at].count,
            self.corners[at + usize::from(is_level)].count,
        )
    }

    /// The hull's nearest slope from one price to another, or else the other.
    pub fn first_slope(&self, from: f64, to: f64) -> f64 {
        let between =
            |slope: &f64| (from < *slope && *slope < to) || (to < *slope && *slope < from);
        let mut slopes = self
            .corners
            .iter()
            .map(|corner| corner.slope)
            .filter(between);
        (if from < to {
            slopes.next()
        } else {
            slopes.next_back()
        })
        .unwrap_or(to)
    }
}
