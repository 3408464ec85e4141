//! A comparison's curves as an SVG figure: a line for each median, in a band from the lowest to the highest.

use std::io::{self, Write};

use plotters::prelude::*;
use saddlepoint_core::compare::Point;

use super::Outcome;
use crate::cli::solve::table::name;

const SIZE: (u32, u32) = (860, 500);
const LEGEND_WIDTH: u32 = 170;
const LEGEND_LINE: i32 = 24;
const MOST_LABELS: usize = 20;
const FONT: &str = "sans-serif";
/// The first eight are Okabe and Ito's, which people with colour blindness can tell apart.
const COLOURS: [RGBColor; 11] = [
    RGBColor(0, 114, 178),
    RGBColor(86, 180, 233),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
    RGBColor(200, 190, 40),
    RGBColor(136, 34, 85),
    RGBColor(130, 130, 130),
    RGBColor(51, 34, 136),
];

pub(super) fn write(outcome: &Outcome, output: &mut dyn Write) -> io::Result<()> {
    let mut svg = String::new();
    draw(outcome, &mut svg).map_err(|error| io::Error::other(error.to_string()))?;
    output.write_all(svg.as_bytes())
}

fn draw(outcome: &Outcome, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
    let page = SVGBackend::with_string(svg, SIZE).into_drawing_area();
    page.fill(&WHITE)?;
    let (plot, legend) = page.split_horizontally(SIZE.0 - LEGEND_WIDTH);
    let (least_work, most_work) = match outcome.span_of_work() {
        (least, most) if least <= most => (least, most.max(10.0 * least)),
        _ => (1.0, 10.0),
    };
    // The axes hold logarithms. The library's own logarithmic axis has no ticks among very small numbers.
    let [left, right] = [least_work, most_work].map(f64::log10);
    let (least_gap, most_gap) = outcome.span_of_gaps();
    let has_zero = outcome.curves.iter().flat_map(|curve| &curve.points).any(|point| point.lowest == 0.0);
    let bottom = least_gap.log10().round() - f64::from(has_zero);
    let top = most_gap.log10().round();
    let mut chart = ChartBuilder::on(&plot)
        .caption(name(outcome.name.unwrap_or("Learning methods"), false), (FONT, 22))
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(80)
        .build_cartesian_2d(left..right, bottom..top)?;
    let power = |&decade: &f64| match decade.round() {
        whole if (decade - whole).abs() < 1e-6 => format!("1e{}", whole as i32),
        _ => String::new(),
    };
    let power_or_zero = |decade: &f64| if has_zero && *decade < bottom + 1e-6 { "0".to_owned() } else { power(decade) };
    chart
        .configure_mesh()
        .x_desc(outcome.axis.title())
        .y_desc(outcome.measure())
        .x_labels((right - left) as usize + 1)
        .y_labels(((top - bottom) as usize + 1).min(MOST_LABELS))
        .x_label_formatter(&power)
        .y_label_formatter(&power_or_zero)
        .label_style((FONT, 16))
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.08))
        .draw()?;

    // A gap of 0 lies on the lower edge, and an infinite one on the upper.
    let place = |point: &Point, gap: f64| (point.work.log10(), gap.log10().clamp(bottom, top));
    for (line, (curve, colour)) in (2..).zip(outcome.curves.iter().zip(COLOURS)) {
        let upper_edge = curve.points.iter().map(|point| place(point, point.highest));
        let lower_edge = curve.points.iter().rev().map(|point| place(point, point.lowest));
        chart.draw_series([Polygon::new(upper_edge.chain(lower_edge).collect::<Vec<_>>(), colour.mix(0.15))])?;
        let mut medians = curve.points.iter().map(|point| place(point, point.median));
        chart.draw_series(LineSeries::new(medians.clone(), colour.stroke_width(2)))?;
        chart.draw_series(medians.next_back().map(|end| Circle::new(end, 3, colour.filled())))?;

        let height = line * LEGEND_LINE;
        legend.draw(&PathElement::new([(0, height + 6), (22, height + 6)], colour.stroke_width(3)))?;
        legend.draw(&Text::new(curve.name.as_str(), (30, height), (FONT, 16)))?;
    }
    Ok(page.present()?)
}
