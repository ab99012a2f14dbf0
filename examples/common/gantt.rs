//! A Gantt chart, with a row for each machine and a colour and a number for each job.

use std::ops::Range;

use super::drawing::{self, colour, escaped};

const WIDTH: usize = 800;

/// With more jobs than this there is no key, and a job's name is shown only under the pointer.
const MAX_IN_KEY: usize = 30;

pub struct Bar {
    pub machine: usize,
    /// `None` for a time at which the machine stands still.
    pub job: Option<usize>,
    pub times: Range<i64>,
    /// The rule that it breaks, if any.
    pub fault: Option<String>,
}

pub fn draw(
    path: &str,
    title: &str,
    machines: &[String],
    jobs: &[String],
    bars: &[Bar],
) -> Result<(), String> {
    let ends = bars
        .iter()
        .filter(|bar| bar.job.is_some())
        .map(|bar| bar.times.end);
    let finish = ends.max().unwrap_or(0).max(1);
    let left = 24 + drawing::widest(machines.iter().map(String::as_str));
    let x = |minute: i64| left as f64 + WIDTH as f64 * minute.min(finish) as f64 / finish as f64;
    let y = |row: usize| 44 + 36 * row;
    let bottom = y(machines.len());
    let mut svg = format!(
        "<text x='{left}' y='26' font-weight='bold'>{}</text>\n",
        escaped(title)
    );
    let power = 10_i64.pow(finish.ilog10());
    let tick = (power / if finish < 3 * power { 5 } else { 1 }).max(1);
    for minute in (0..=finish).step_by(tick as usize) {
        let (x, below) = (x(minute), bottom + 16);
        svg += &format!(
            "<path d='M{x:.1} 40V{bottom}' stroke='#dddddd'/>\
             <text x='{x:.1}' y='{below}' text-anchor='middle'>{minute}</text>\n"
        );
    }
    for (row, name) in machines.iter().enumerate() {
        svg += &format!(
            "<text x='12' y='{}'>{}</text>\n",
            y(row) + 19,
            escaped(name)
        );
    }
    let rectangle = |x: f64,
                     y: usize,
                     width: f64,
                     height: usize,
                     job: Option<usize>,
                     fault: Option<&str>| {
        let shape = format!("<rect x='{x:.1}' y='{y}' width='{width:.1}' height='{height}'");
        let Some(job) = job else {
            return format!("{shape} fill='#eeeeee'/>\n");
        };
        let (fill, middle, baseline) = (colour(job), x + width / 2.0, y + height / 2 + 5);
        let label = Some((job + 1).to_string()).filter(|label| width >= 8.0 * label.len() as f64);
        format!(
            "{shape} fill='{fill}' {}>{}</rect><text x='{middle:.1}' y='{baseline}' text-anchor='middle'>{}</text>\n",
            drawing::outline(fault.is_some()),
            drawing::tip(&jobs[job], fault),
            label.unwrap_or_default()
        )
    };
    for bar in bars {
        let (start, end) = (x(bar.times.start), x(bar.times.end));
        svg += &rectangle(
            start,
            y(bar.machine),
            end - start,
            28,
            bar.job,
            bar.fault.as_deref(),
        );
    }
    let (key, listed) = (
        left + WIDTH + 30,
        if jobs.len() <= MAX_IN_KEY { jobs } else { &[] },
    );
    for (job, name) in listed.iter().enumerate() {
        let (top, name) = (y(0) + 24 * job, escaped(name));
        svg += &rectangle(key as f64, top, 26.0, 18, Some(job), None);
        svg += &format!("<text x='{}' y='{}'>{name}</text>\n", key + 34, top + 14);
    }
    let width = key + 46 + drawing::widest(listed.iter().map(String::as_str));
    drawing::save(
        path,
        width,
        (bottom + 30).max(y(0) + 24 * listed.len() + 6),
        &svg,
    )
}
