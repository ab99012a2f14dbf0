//! Reads the jobs, from a list with names or from the usual formats of job shops.

use crate::common::number;

/// Each job visits its machines in this order, for so many minutes.
pub const JOBS: &str = "\
Axles: Saw 29, Lathe 78, Mill 19, Grinder 36, Oven 49, Paint 11
Brackets: Saw 43, Mill 60, Oven 75, Grinder 11, Lathe 39, Paint 28
Cams: Lathe 51, Saw 85, Grinder 39, Mill 74, Paint 40, Oven 10
Flanges: Lathe 81, Mill 35, Saw 41, Oven 59, Grinder 19, Paint 52
Gears: Mill 14, Saw 16, Lathe 22, Paint 61, Grinder 26, Oven 69
Hubs: Mill 84, Lathe 12, Paint 52, Grinder 65, Oven 48, Saw 32
Nuts & bolts: Lathe 46, Saw 37, Grinder 61, Mill 13, Oven 32, Paint 21
Pulleys: Grinder 31, Oven 56, Saw 46, Paint 74, Mill 32, Lathe 58";

/// The machines that can do a step, each with its minutes.
pub type Step = Vec<(usize, i64)>;

#[derive(Default)]
pub struct Shop {
    pub machines: Vec<String>,
    pub names: Vec<String>,
    pub jobs: Vec<Vec<Step>>,
}

/// The name of the file tells its format.
pub fn parse(file: &str, text: &str) -> Result<Shop, String> {
    let mut shop = Shop::default();
    let is_numeric = file.ends_with(".jsp") || file.ends_with(".fjs");
    let lines = text
        .lines()
        .zip(1..)
        .filter(|(line, _)| !line.trim().is_empty());
    for (line, at) in lines.skip(usize::from(is_numeric)) {
        let added = match is_numeric {
            true => shop.add_numbers(line, file.ends_with(".fjs")),
            false => (shop.add_named(line))
                .ok_or("expected a job such as `Axles: Saw 5, Lathe 20`".into()),
        };
        added.map_err(|cause| format!("line {at}: {cause}"))?;
    }
    match shop.jobs.iter().all(Vec::is_empty) {
        true => Err("the file has no jobs".into()),
        false => Ok(shop),
    }
}

impl Shop {
    fn add_named(&mut self, line: &str) -> Option<()> {
        let ((name, visits), mut steps) = (line.rsplit_once(':')?, Vec::new());
        for visit in visits.split(',') {
            let (machine, minutes) = visit.trim().rsplit_once(' ')?;
            let minutes: std::num::NonZeroU32 = minutes.parse().ok()?;
            let known = self
                .machines
                .iter()
                .position(|known| known == machine.trim());
            steps.push(vec![(
                known.unwrap_or(self.machines.len()),
                minutes.get().into(),
            )]);
            self.machines
                .extend(known.is_none().then(|| machine.trim().into()));
        }
        self.names.push(name.trim().into());
        self.jobs.push(steps);
        Some(())
    }

    /// A step is a machine and a time. If it `is_flexible`, the line starts with the number of steps,
    /// and each step with its number of machines. A machine of -1 only fills a line up.
    fn add_numbers(&mut self, line: &str, is_flexible: bool) -> Result<(), String> {
        let (mut words, mut steps) = (line.split_whitespace(), Vec::new());
        let pairs = words.clone().count().div_ceil(2) as i32;
        let mut next = || number::<i32>(words.next().ok_or("the line ends too soon")?);
        for _ in 0..if is_flexible { next()? } else { pairs } {
            let mut step = Step::new();
            for _ in 0..if is_flexible { next()? } else { 1 } {
                let (machine, minutes) = (next()?, next()?);
                if machine != -1 {
                    let machine = u16::try_from(machine)
                        .map_err(|_| format!("there is no machine {machine}"))?;
                    self.machines.extend(
                        (self.machines.len()..=machine.into()).map(|at| format!("Machine {at}")),
                    );
                    step.push((machine.into(), minutes.into()));
                }
            }
            steps.extend((!step.is_empty()).then_some(step));
        }
        self.names.push(format!("Job {}", self.names.len() + 1));
        self.jobs.push(steps);
        Ok(())
    }
}
