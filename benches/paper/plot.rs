//! Draws every speed-up of Tables 1 to 4 beside the paper's, on a logarithmic axis.

use crate::options::Experiment;
use crate::report::{Series, Table, count};

const WIDTH: f64 = 780.0;
const LEFT: f64 = 250.0;
const RIGHT: f64 = WIDTH - 30.0;
const TOP: f64 = 64.0;
const LANE: f64 = 50.0;

const HERE: &str = "#1769aa";
const PAPER: &str = "#d9730d";

pub fn draw(tables: &[(Experiment, Table)]) -> String {
    let lanes: Vec<(&str, &Series)> = (tables.iter())
        .flat_map(|(experiment, table)| {
            table
                .series
                .iter()
                .map(|series| (experiment.title(), series))
        })
        .collect();
    let powers = (lanes.iter())
        .flat_map(|(_, series)| series.here.iter().chain(&series.paper))
        .map(|ratio| ratio.log10());
    let (low, high) = powers.fold((0.0, 1.0), |(low, high), power| {
        (power.min(low), power.max(high))
    });
    let (low, high) = (low - 0.15, high + 0.15);
    let x_of = |power: f64| LEFT + (power - low) / (high - low) * (RIGHT - LEFT);
    let bottom = TOP + LANE * lanes.len() as f64;
    let height = bottom + 56.0;

    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13">"#
        ),
        format!(r#"<rect width="{WIDTH}" height="{height}" fill="white"/>"#),
        text(
            16.0,
            26.0,
            r#"font-size="16" font-weight="bold""#,
            "smartSTR2 against each baseline",
        ),
        text(
            16.0,
            46.0,
            "",
            "One mark an instance. Right of 1, smartSTR2 is faster.",
        ),
        dot(RIGHT - 150.0, 42.0),
        text(RIGHT - 140.0, 46.0, "", "here"),
        diamond(RIGHT - 80.0, 42.0),
        text(RIGHT - 70.0, 46.0, "", "the paper"),
    ];
    for lane in (0..lanes.len()).step_by(2) {
        let (y, width) = (TOP + LANE * lane as f64, RIGHT - 8.0);
        parts.push(format!(
            r##"<rect x="8" y="{y}" width="{width}" height="{LANE}" fill="#f3f5f7"/>"##
        ));
    }
    let centred = r#"text-anchor="middle""#;
    for power in low.ceil() as i32..=high.floor() as i32 {
        let (x, ratio) = (x_of(power.into()), 10f64.powi(power));
        let (colour, width) = if power == 0 {
            ("#333333", 1.5)
        } else {
            ("#c5ccd3", 1.0)
        };
        parts.push(format!(
            r#"<rect x="{:.1}" y="{TOP}" width="{width}" height="{}" fill="{colour}"/>"#,
            x - width / 2.0,
            bottom - TOP
        ));
        let label = if power < 0 {
            ratio.to_string()
        } else {
            count(ratio)
        };
        parts.push(text(x, bottom + 18.0, centred, &label));
    }
    let axis = "speed-up: the baseline's time divided by smartSTR2's";
    parts.push(text((LEFT + RIGHT) / 2.0, bottom + 42.0, centred, axis));
    for (lane, (title, series)) in lanes.iter().enumerate() {
        let y = TOP + LANE * (lane as f64 + 0.5);
        parts.push(text(
            16.0,
            y - 4.0,
            r#"font-weight="bold""#,
            series.baseline,
        ));
        parts.push(text(16.0, y + 13.0, r##"fill="#555555""##, title));
        parts.extend(
            series
                .here
                .iter()
                .map(|ratio| dot(x_of(ratio.log10()), y - 9.0)),
        );
        parts.extend(
            series
                .paper
                .iter()
                .map(|ratio| diamond(x_of(ratio.log10()), y + 9.0)),
        );
    }
    parts.join("\n") + "\n</svg>\n"
}

fn text(x: f64, y: f64, style: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{words}</text>"#)
}

fn dot(x: f64, y: f64) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="5" fill="{HERE}" stroke="white"/>"#)
}

fn diamond(x: f64, y: f64) -> String {
    format!(
        r#"<path d="M{x:.1} {:.1} l6 6 l-6 6 l-6 -6 z" fill="{PAPER}" stroke="white"/>"#,
        y - 6.0
    )
}
