//! Time-table filtering for tasks that share a resource.
//!
//! Wherever a task starts, it runs from its latest start to its earliest end: its *compulsory
//! part*. These parts add up to a profile, and each task is moved off the steps of the profile that
//! leave it no room. A call takes time for the tasks and the steps, never for the points between.

use super::profile::{Profile, Step};
use super::window::{Window, is_present, keep_between, least, make_absent, most};
use crate::engine::{Call, Compiled, Conflict, Cost, Domains, Event, Filter, Filtered, Store};
use crate::tasks::{Amount, Cumulative, Load};

struct TimeTable(Cumulative);

/// A task as it was when the profile was made. Tasks may share variables, so pruning one can change
/// another, whose share of the profile must still be known.
struct TaskSnapshot<'a> {
    load: &'a Load,
    window: Window,
    lowest: i64,
    is_sure: bool,
}

impl<'a> TaskSnapshot<'a> {
    /// `None` for a task that is absent.
    fn of(domains: &Domains, load: &'a Load) -> Option<Self> {
        let presence = is_present(domains, load.presence);
        (presence != Some(false)).then(|| Self {
            load,
            window: Window::of(domains, load.extent),
            lowest: least(domains, load.height),
            is_sure: presence.is_some(),
        })
    }

    fn compulsory_part(&self) -> Option<Step> {
        let (start, end) = (self.window.latest, self.window.earliest_end());
        let height = self.lowest;
        (self.is_sure && start < end && height > 0).then_some(Step { start, end, height })
    }

    /// What the other tasks use during a step.
    fn others(&self, step: &Step) -> i64 {
        let own = (self.compulsory_part()).filter(|own| (own.start..own.end).contains(&step.start));
        step.height - own.map_or(0, |own| own.height)
    }

    fn prune(&self, store: &mut Store, profile: &Profile, capacity: i64) -> Result<(), Conflict> {
        let Load {
            extent, presence, ..
        } = *self.load;
        let room = capacity - self.lowest;
        if room < 0 {
            return match (self.window.shortest, self.is_sure) {
                (0, true) => keep_between(store, extent.length, 0, 0),
                (0, false) => Ok(()),
                _ => make_absent(store, presence),
            };
        }
        if self.is_sure && self.window.shortest > 0 {
            self.limit_height(store, profile, capacity)?;
        }
        if profile.peak <= room {
            return Ok(());
        }
        if self.window.shortest > 0 {
            let Some(earliest) = self.earliest_fit(profile, room) else {
                return make_absent(store, presence);
            };
            if self.is_sure && self.window.earliest < self.window.latest {
                store.keep_between(extent.start, earliest, self.latest_fit(profile, room))?;
            }
        }
        match self.is_sure {
            true => self.limit_length(store, profile, room),
            false => Ok(()),
        }
    }

    /// The first start at which the others use no more than `room` throughout.
    fn earliest_fit(&self, profile: &Profile, room: i64) -> Option<i64> {
        let mut start = self.window.earliest;
        for step in profile.from(start) {
            if step.start >= start + self.window.shortest {
                break;
            } else if self.others(step) > room {
                start = Some(step.end).filter(|&end| end <= self.window.latest)?;
            }
        }
        Some(start)
    }

    /// The last such start. There is one, so the search ends within the window.
    fn latest_fit(&self, profile: &Profile, room: i64) -> i64 {
        let mut start = self.window.latest;
        for step in profile.before(start + self.window.shortest).iter().rev() {
            if step.end <= start {
                break;
            } else if self.others(step) > room {
                start = step.start - self.window.shortest;
            }
        }
        start
    }

    /// The task cannot start after a full step that ends past its latest start, so it ends before.
    fn limit_length(
        &self,
        store: &mut Store,
        profile: &Profile,
        room: i64,
    ) -> Result<(), Conflict> {
        let Amount::Var(length) = self.load.extent.length else {
            return Ok(());
        };
        let latest_end = self.window.latest + store.domains.get(length).max();
        let mut reached =
            (profile.from(self.window.latest).iter()).take_while(|step| step.start < latest_end);
        let Some(full) = reached.find(|step| self.others(step) > room) else {
            return Ok(());
        };
        let longest = full.start.saturating_sub(self.window.earliest).max(0);
        store.keep_between(length, 0, longest)
    }

    fn limit_height(
        &self,
        store: &mut Store,
        profile: &Profile,
        capacity: i64,
    ) -> Result<(), Conflict> {
        let Amount::Var(height) = self.load.height else {
            return Ok(());
        };
        let (start, end) = (self.window.latest, self.window.earliest_end());
        let covered = (profile.from(start).iter()).take_while(|step| start.max(step.start) < end);
        let used = covered.map(|step| self.others(step)).max();
        store.keep_between(height, 0, capacity - used.unwrap_or(0))
    }
}

impl TimeTable {
    fn run(&self, store: &mut Store) -> Result<Filtered, Conflict> {
        let Cumulative { loads, capacity } = &self.0;
        let (domains, before) = (&store.domains, store.domains.version());
        let tasks: Vec<_> = (loads
            .iter()
            .filter_map(|load| TaskSnapshot::of(domains, load)))
        .collect();
        let parts: Vec<_> = tasks
            .iter()
            .filter_map(TaskSnapshot::compulsory_part)
            .collect();
        let greatest = most(domains, *capacity);
        let profile = Profile::of(&parts, greatest).ok_or(Conflict)?;
        let running = (tasks.iter()).filter(|task| task.is_sure && task.window.shortest > 0);
        let needed = running.fold(profile.peak, |needed, task| needed.max(task.lowest));
        keep_between(store, *capacity, needed, i64::MAX)?;
        for task in &tasks {
            task.prune(store, &profile, greatest)?;
        }
        Ok(match store.domains.version() == before {
            true => Filtered::Stable(!0),
            false => Filtered::Unstable,
        })
    }
}

impl Filter for TimeTable {
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        self.run(store).into()
    }

    fn settles_last_variable(&self) -> bool {
        false
    }
}

pub(crate) fn compile(cumulative: Cumulative) -> Compiled {
    let watches = cumulative.vars().into_iter();
    let watches = watches.map(|var| (var, Event::Bounds));
    let (name, filter) = ("a resource, by time table", TimeTable(cumulative));
    let mut compiled = Compiled::new(name, filter, watches, Vec::new(), Cost::High);
    compiled.work += 4 * compiled.watches.len() as u32;
    compiled
}
