//! Draws partial sums against the stepped solution, one panel for each unknown.

use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::error::{Error, Result};
use crate::files::text;
use crate::symbolic::{Curve, Curves, Solution};

const MAX_PANELS: usize = 12;
const PANEL_SIZE: (u32, u32) = (760, 380);
const LEGEND_WIDTH: u32 = 150;
const MAX_TITLE_LENGTH: usize = 84;
/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 4] =
    [RGBColor(230, 159, 0), RGBColor(0, 158, 115), RGBColor(0, 114, 178), RGBColor(213, 94, 0)];

type Drawn = Result<(), Box<dyn std::error::Error>>;

pub(super) fn write(solution: &Solution, end: &str, path: &Path) -> Result<()> {
    if path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("svg")) {
        return Err(Error::input("a plot is SVG; give it a name that ends in .svg"));
    }
    let panels = solution.curves(end)?;
    if panels.len() > MAX_PANELS {
        return Err(Error::input(format!(
            "a plot holds at most {MAX_PANELS} unknowns; use a smaller system"
        )));
    }
    let mut title: String = solution.title().chars().take(MAX_TITLE_LENGTH).collect();
    title.extend((title != solution.title()).then_some('…'));
    let mut svg = String::new();
    draw(&mut svg, &title, &panels)
        .map_err(|cause| Error::input(format!("cannot draw the plot: {cause}")))?;
    text::replace(&[(path, svg)]).map(drop)
}

fn draw(svg: &mut String, title: &str, panels: &[Curves]) -> Drawn {
    let size = (PANEL_SIZE.0, PANEL_SIZE.1 * panels.len() as u32 + 30);
    let page = SVGBackend::with_string(svg, size).into_drawing_area();
    page.fill(&WHITE)?;
    let areas =
        page.margin(8, 0, 0, 0).titled(title, ("sans-serif", 18))?.split_evenly((panels.len(), 1));
    areas.iter().zip(panels).try_for_each(|(area, curves)| panel(area, curves))?;
    Ok(page.present()?)
}

fn panel(area: &DrawingArea<SVGBackend<'_>, Shift>, curves: &Curves) -> Drawn {
    let times = curves.partial_sums[0].iter().map(|&(t, _)| t);
    let (first, last) = (times.clone().fold(f64::MAX, f64::min), times.fold(f64::MIN, f64::max));
    // A solution that ends early has a pole there, which would flatten all else.
    let ends_early = curves.stepped.len() < curves.partial_sums[0].len();
    let framed =
        if ends_early { (curves.stepped.len() * 9).div_ceil(10) } else { curves.stepped.len() };
    let (low, high) = frame(&curves.stepped[..framed]);
    if !(high - low).is_normal() || (last - first) < 1e-9 * last.abs() {
        return Err("its range is too wide or too narrow; choose another --to".into());
    }
    let (left, legend) = area.split_horizontally(PANEL_SIZE.0 - LEGEND_WIDTH);
    let mut chart =
        (ChartBuilder::on(&left).margin(14).x_label_area_size(44).y_label_area_size(64))
            .build_cartesian_2d(first..last, low..high)?;
    (chart.configure_mesh().x_desc("t").y_desc(&curves.unknown))
        .label_style(("sans-serif", 15))
        .x_label_formatter(&|t| tick(*t, last - first))
        .y_label_formatter(&|y| tick(*y, high - low))
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;

    let total = curves.partial_sums.len();
    let mut counts: Vec<usize> =
        (1..=COLOURS.len()).map(|i| (i * total).div_ceil(COLOURS.len())).collect();
    counts.dedup();
    let sums = counts.into_iter().zip(COLOURS).map(|(count, colour)| {
        let label = format!("{count} component{}", if count == 1 { "" } else { "s" });
        (label, &curves.partial_sums[count - 1], colour.stroke_width(2))
    });
    let stepped = ("stepped solution".to_owned(), &curves.stepped, BLACK.stroke_width(4));
    for (row, (label, curve, style)) in (0..).zip(std::iter::once(stepped).chain(sums)) {
        chart.draw_series(LineSeries::new(inside(curve, low, high), style))?;
        let y = 28 + 24 * row;
        legend.draw(&PathElement::new([(0, y), (24, y)], style))?;
        legend.draw(&Text::new(label, (30, y - 6), ("sans-serif", 15)))?;
    }
    Ok(())
}

/// Six digits at most, with an exponent where plain digits would not fit the margin.
fn tick(value: f64, span: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match rounded.abs() {
        size if size < 1e-9 * span => "0".to_owned(),
        size if (1e-3..1e5).contains(&size) => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// The stepped solution's range with a margin, since partial sums soon run off to infinity.
fn frame(curve: &[(f64, f64)]) -> (f64, f64) {
    let values = curve.iter().map(|&(_, y)| y);
    let (low, high) = (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
    let size = high.abs().max(low.abs());
    let margin = if high - low > 1e-9 * size { 0.3 * (high - low) } else { size.max(1.0) };
    (low - margin, high + margin)
}

/// The curve up to where it first leaves the frame.
fn inside(curve: &Curve, low: f64, high: f64) -> Curve {
    let mut kept: Curve =
        curve.iter().copied().take_while(|(_, y)| (low..=high).contains(y)).collect();
    if let (Some(&(t0, y0)), Some(&(t1, y1))) = (kept.last(), curve.get(kept.len()))
        && y1.is_finite()
    {
        let edge = y1.clamp(low, high);
        kept.push((t0 + (t1 - t0) * (edge - y0) / (y1 - y0), edge));
    }
    kept
}
