//! A map of routes.

use super::drawing::{self, colour, escaped};

/// With more places than this, their names and notes are shown only under the pointer.
const MAX_LABELLED: usize = 40;

pub struct Pin {
    pub name: String,
    pub east: f64,
    pub north: f64,
    /// A few characters for its circle.
    pub note: String,
    /// The rule that is broken here, if any.
    pub fault: Option<String>,
}

/// The first pin is the depot, and a round lists the others that one vehicle visits.
pub fn draw(path: &str, title: &str, pins: &[Pin], rounds: &[Vec<usize>]) -> Result<(), String> {
    let span = |axis: fn(&Pin) -> f64| {
        let ends = |(low, high): (f64, f64), at: f64| (low.min(at), high.max(at));
        pins.iter().map(axis).fold((f64::MAX, f64::MIN), ends)
    };
    let ((west, east), (south, north)) = (span(|pin| pin.east), span(|pin| pin.north));
    let pixels = |way: f64| (660.0 * way / (east - west).max(north - south).max(1.0)) as usize;
    let margin = 20 + drawing::widest(pins.iter().map(|pin| &*pin.name)) / 2;
    let point = |pin: &Pin| {
        (
            margin + pixels(pin.east - west),
            80 + pixels(north - pin.north),
        )
    };
    let is_labelled = pins.len() <= MAX_LABELLED;
    let (radius, line) = if is_labelled { (11, 4) } else { (4, 2) };
    let mut svg = format!(
        "<text x='16' y='26' font-weight='bold'>{}</text>\n",
        escaped(title)
    );
    let mut fills = vec!["white"; pins.len()];
    for (vehicle, round) in rounds.iter().enumerate() {
        let corners = round.iter().chain(&[0]).map(|&pin| point(&pins[pin]));
        let (corners, stroke) = (
            String::from_iter(corners.map(|(x, y)| format!("{x},{y} "))),
            colour(vehicle),
        );
        svg += &format!(
            "<polygon points='{corners}' fill='none' stroke='{stroke}' stroke-width='{line}'/>\n"
        );
        round.iter().for_each(|&pin| fills[pin] = stroke);
    }
    let (x, y) = point(&pins[0]);
    svg += &format!("<path d='M{x} {y}m-10-10h20v20h-20z' fill='#444444'/>\n");
    for (pin, fill) in pins.iter().zip(fills).skip(1) {
        let ((x, y), tip) = (point(pin), drawing::tip(&pin.name, pin.fault.as_deref()));
        let outline = drawing::outline(pin.fault.is_some());
        svg += &format!(
            "<circle cx='{x}' cy='{y}' r='{radius}' fill='{fill}' {outline}>{tip}</circle>\n"
        );
        if is_labelled {
            svg += &format!(
                "<text x='{x}' y='{y}' dy='5' text-anchor='middle'>{}</text>\n",
                escaped(&pin.note)
            );
        }
    }
    for pin in pins.iter().filter(|_| is_labelled) {
        let ((x, y), name) = (point(pin), escaped(&pin.name));
        svg += &format!(
            "<text x='{x}' y='{y}' dy='-17' text-anchor='middle' stroke='white' stroke-width='3' \
             paint-order='stroke'>{name}</text>\n"
        );
    }
    let width = (2 * margin + pixels(east - west)).max(32 + drawing::widest([title]));
    drawing::save(path, width, 110 + pixels(north - south), &svg)
}
