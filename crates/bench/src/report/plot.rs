//! Cactus and scatter plots in SVG, legible at the width of one column and in grey.

use std::ops::Range;
use std::path::{Path, PathBuf};

use plotters::coord::Shift;
use plotters::prelude::*;

use super::grid::{Grid, Line};
use super::summary::printable;
use crate::results::{Record, Status};
use crate::{Error, Verdict};

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Okabe and Ito's colours, which stay apart under colour blindness.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    BLACK,
];
const GRID: RGBColor = RGBColor(228, 228, 228);
const GUIDE: RGBColor = RGBColor(130, 130, 130);
const FONT: (&str, u32) = ("sans-serif", 38);
/// How far beyond the time limit the axes run, and where in that margin unsolved runs are drawn.
const HEADROOM: f64 = 2.5;
const UNSOLVED: f64 = 1.6;

/// Writes the cactus plot to `path` and the scatter plots beside it, and returns all their paths.
pub(crate) fn plot(grid: &Grid<'_>, path: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut written = vec![save(path.into(), (1200, 860), |canvas| cactus(grid, canvas))?];
    for (tool, name) in grid.tools.iter().enumerate().skip(1) {
        let mut file = path.file_stem().unwrap_or_default().to_owned();
        file.push(format!("-{}.svg", name.replace(|c| !crate::tools::is_name_character(c), "_")));
        written.push(save(path.with_file_name(file), (1040, 1000), |canvas| scatter(grid, tool, canvas))?);
    }
    Ok(written)
}

fn save(path: PathBuf, size: (u32, u32), draw: impl FnOnce(&Canvas<'_>) -> Drawn) -> Result<PathBuf, Error> {
    let mut svg = String::new();
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    canvas
        .fill(&WHITE)
        .and_then(|()| draw(&canvas))
        .and_then(|()| canvas.present())
        .map_err(|e| Error::file(&path, e))?;
    drop(canvas);
    std::fs::write(&path, svg).map_err(Error::io(&path))?;
    Ok(path)
}

/// From the power of ten below the fastest solved run to the time limit.
fn time_span(grid: &Grid<'_>) -> Range<f64> {
    let limit = grid.runs().map(|run| run.timeout_seconds).fold(1e-3, f64::max);
    let fastest = grid.runs().filter(|run| run.is_solved()).map(|run| run.wall_seconds).fold(limit / 10.0, f64::min);
    10f64.powf(fastest.max(1e-4).log10().floor())..limit
}

/// Only powers of ten are labelled.
fn time_label(seconds: &f64) -> String {
    let exponent = seconds.log10().round();
    let decimals = (-exponent).max(0.0) as usize;
    if (seconds.log10() - exponent).abs() < 1e-6 { format!("{seconds:.decimals$}") } else { String::new() }
}

/// The outline of the mark of the n-th series, in pixels around its point.
fn mark(series: usize) -> Vec<(i32, i32)> {
    match series % 5 {
        0 => vec![(0, -7), (5, -5), (7, 0), (5, 5), (0, 7), (-5, 5), (-7, 0), (-5, -5), (0, -7), (5, -5)],
        1 => vec![(0, -8), (8, 6), (-8, 6), (0, -8), (8, 6)],
        2 => vec![(-6, -6), (6, -6), (6, 6), (-6, 6), (-6, -6), (6, -6)],
        3 => vec![(0, -9), (7, 0), (0, 9), (-7, 0), (0, -9), (7, 0)],
        _ => vec![(0, 8), (8, -6), (-8, -6), (0, 8), (8, -6)],
    }
}

fn pen(series: usize) -> ShapeStyle {
    COLOURS[series % COLOURS.len()].stroke_width(2)
}

/// Draws the marks of a series, and enters it in the legend.
fn draw_marks<'a, X, Y>(
    chart: &mut ChartContext<'a, SVGBackend<'a>, Cartesian2d<X, Y>>,
    series: usize,
    name: String,
    points: impl Iterator<Item = (X::ValueType, Y::ValueType)>,
) -> Drawn
where
    X: Ranged<ValueType: Clone + 'static>,
    Y: Ranged<ValueType: Clone + 'static>,
{
    let outline = move || PathElement::new(mark(series), pen(series));
    let drawn = chart.draw_series(points.map(|point| EmptyElement::at(point) + outline()))?;
    drawn.label(name).legend(move |(x, y)| EmptyElement::at((x + 12, y)) + outline());
    Ok(())
}

fn draw_legend<'a, C: CoordTranslate>(
    chart: &mut ChartContext<'a, SVGBackend<'a>, C>,
    at: SeriesLabelPosition,
) -> Drawn {
    let mut legend = chart.configure_series_labels();
    legend.position(at).margin(16).label_font(FONT).background_style(WHITE.mix(0.85)).border_style(GUIDE).draw()
}

fn frame<'a, 'b>(canvas: &'a Canvas<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(canvas);
    builder.margin(24).margin_right(40).x_label_area_size(100).y_label_area_size(150);
    builder
}

/// For each tool, its solved runs from the fastest to the slowest.
fn cactus(grid: &Grid<'_>, canvas: &Canvas<'_>) -> Drawn {
    let span = time_span(grid);
    let rows = grid.lines.len();
    let times = (span.start..span.end * HEADROOM).log_scale();
    let mut chart = frame(canvas).build_cartesian_2d(0..rows + rows / 50 + 1, times)?;
    chart
        .configure_mesh()
        .x_desc(format!("specifications solved, of {rows}"))
        .y_desc("wall time (s)")
        .y_label_formatter(&time_label)
        .label_style(FONT)
        .bold_line_style(GRID)
        .light_line_style(TRANSPARENT)
        .draw()?;
    chart.draw_series(DashedLineSeries::new([(0, span.end), (rows, span.end)], 10, 8, GUIDE.stroke_width(2)))?;
    for (tool, name) in grid.tools.iter().enumerate() {
        let solved = grid.lines.iter().filter_map(|line| line.solved_by(tool));
        let mut times: Vec<f64> = solved.map(|run| run.wall_seconds.max(span.start)).collect();
        times.sort_by(f64::total_cmp);
        let points = || (1..).zip(times.iter().copied());
        chart.draw_series(LineSeries::new(points(), pen(tool).stroke_width(3)))?;
        // Marks are thinned out so that they stay apart, and the last run always has one.
        let marked = points().filter(|(count, _)| (times.len() - count).is_multiple_of(rows.div_ceil(50)));
        draw_marks(&mut chart, tool, format!("{} ({})", printable(name), times.len()), marked)?;
    }
    draw_legend(&mut chart, SeriesLabelPosition::LowerRight)
}

/// A point for each row that the baseline or `tool` solves. Above the diagonal, the baseline is faster.
fn scatter(grid: &Grid<'_>, tool: usize, canvas: &Canvas<'_>) -> Drawn {
    let Range { start: least, end: limit } = time_span(grid);
    let times = || (least..limit * HEADROOM).log_scale();
    let mut chart = frame(canvas).build_cartesian_2d(times(), times())?;
    chart
        .configure_mesh()
        .x_desc(format!("{}, wall time (s)", printable(grid.tools[0])))
        .y_desc(format!("{}, wall time (s)", printable(grid.tools[tool])))
        .x_label_formatter(&time_label)
        .y_label_formatter(&time_label)
        .label_style(FONT)
        .bold_line_style(GRID)
        .light_line_style(TRANSPARENT)
        .draw()?;
    chart.draw_series(LineSeries::new([(least, least), (limit, limit)], GUIDE.stroke_width(2)))?;
    for tenfold in [[(least, least * 10.0), (limit / 10.0, limit)], [(least * 10.0, least), (limit, limit / 10.0)]] {
        chart.draw_series(DashedLineSeries::new(tenfold, 3, 7, GUIDE.stroke_width(2)))?;
    }
    chart.draw_series(DashedLineSeries::new(
        [(least, limit), (limit, limit), (limit, least)],
        10,
        8,
        GUIDE.stroke_width(2),
    ))?;
    let position = |run: &Record| if run.is_solved() { run.wall_seconds.max(least) } else { limit * UNSOLVED };
    let point = |line: &Line<'_>| {
        let verdict = line.solved_by(0).or(line.solved_by(tool))?.verdict?;
        let attempted = |tool: usize| line.runs[tool].filter(|run| run.status != Status::Skipped);
        Some((verdict, (position(attempted(0)?), position(attempted(tool)?))))
    };
    let points: Vec<_> = grid.lines.iter().filter_map(point).collect();
    for (series, verdict) in Verdict::all().enumerate().filter(|&(_, v)| points.iter().any(|point| point.0 == v)) {
        let with_verdict = points.iter().filter(|point| point.0 == verdict).map(|point| point.1);
        draw_marks(&mut chart, series, verdict.to_string().to_lowercase(), with_verdict)?;
    }
    draw_legend(&mut chart, SeriesLabelPosition::LowerRight)
}
