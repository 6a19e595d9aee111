//! Drawing panels with logarithmic axes as SVG.

use wa_benches::Name;

const PANEL_WIDTH: f64 = 340.0;
const PANEL_HEIGHT: f64 = 300.0;
/// The room to the left of and above a panel.
const MARGIN: f64 = 64.0;

/// Each contestant's colour, and its marker as a path from the point, in the order of `Name::ALL`.
const STYLES: [(&str, &str); 8] = [
    ("#777777", "m-4-4l8 8m0-8l-8 8"),
    ("#d55e00", "m-4.5 0a4.5 4.5 0 0 0 9 0a4.5 4.5 0 0 0-9 0"),
    ("#0072b2", "m-4-4h8v8h-8z"),
    ("#009e73", "m0-5l5 5l-5 5l-5-5z"),
    ("#56b4e9", "m0-5l4.5 8h-9z"),
    ("#cc79a7", "m0 5l4.5-8h-9z"),
    ("#e69f00", "m5 0l-8 4.5v-9z"),
    ("#000000", "m-5 0h10m-5-5v10"),
];

pub(super) struct Panel {
    pub(super) title: String,
    /// Each contestant's points, in the order of `Name::ALL`. Their y is in nanoseconds a query.
    pub(super) series: [Vec<(f64, f64)>; 8],
}

/// The logarithms of an axis's ends.
struct Axis(f64, f64);

impl Axis {
    fn around(values: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        let (low, high) = (values.clone().reduce(f64::min)?, values.reduce(f64::max)?);
        Some(Self(low.log10() - 0.2, high.log10() + 0.2))
    }

    /// Where `value` lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        (value.log10() - self.0) / (self.1 - self.0)
    }

    /// The share and the label of each tick.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let steps: &[f64] = if self.1 - self.0 > 2.7 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let values =
            (-1..12).flat_map(move |power| steps.iter().map(move |step| step * 10f64.powi(power)));
        let label = |value: f64| match value {
            1e6.. => format!("{} M", value / 1e6),
            1e4.. => format!("{} k", value / 1e3),
            _ => value.to_string(),
        };
        (values.map(move |value| (self.share(value), label(value))))
            .filter(|(share, _)| (0.0..=1.0).contains(share))
    }
}

/// The panels side by side with one legend, unless one is empty.
pub(super) fn figure(title: &str, x_label: &str, panels: &[Panel]) -> Option<String> {
    let right = panels.len() as f64 * (MARGIN + PANEL_WIDTH);
    let (width, height) = (right + 140.0, PANEL_HEIGHT + MARGIN + 52.0);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         viewBox='0 0 {width} {height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n"
    );
    svg += &text(MARGIN, 24.0, "font-size='15' font-weight='bold'", title);
    for (column, panel) in panels.iter().enumerate() {
        let left = MARGIN + column as f64 * (MARGIN + PANEL_WIDTH);
        svg +=
            &format!("<g transform='translate({left} {MARGIN})'>\n{}</g>\n", panel.draw(x_label)?);
    }
    let shown = (0..STYLES.len()).filter(|&at| panels.iter().any(|it| !it.series[at].is_empty()));
    for (line, at) in shown.enumerate() {
        let y = MARGIN + 10.0 + 22.0 * line as f64;
        svg += &(marker(at, right + 22.0, y)
            + &text(right + 34.0, y + 4.0, "", &Name::ALL[at].to_string()));
    }
    Some(svg + "</svg>\n")
}

impl Panel {
    fn draw(&self, x_label: &str) -> Option<String> {
        const CENTRED: &str = "text-anchor='middle'";
        let points = self.series.iter().flatten();
        let across = Axis::around(points.clone().map(|point| point.0))?;
        let up = Axis::around(points.map(|point| point.1))?;
        let mut svg = text(PANEL_WIDTH / 2.0, -10.0, CENTRED, &self.title);
        svg += &text(PANEL_WIDTH / 2.0, PANEL_HEIGHT + 38.0, CENTRED, x_label);
        let turned = format!("{CENTRED} transform='rotate(-90)'");
        svg += &text(-PANEL_HEIGHT / 2.0, -44.0, &turned, "nanoseconds a query");
        for (share, label) in across.ticks() {
            let x = share * PANEL_WIDTH;
            svg += &format!("<path d='M{x:.1} 0v{PANEL_HEIGHT}' stroke='#e4e4e4'/>\n");
            svg += &text(x, PANEL_HEIGHT + 17.0, CENTRED, &label);
        }
        for (share, label) in up.ticks() {
            let y = (1.0 - share) * PANEL_HEIGHT;
            svg += &format!("<path d='M0 {y:.1}h{PANEL_WIDTH}' stroke='#e4e4e4'/>\n");
            svg += &text(-6.0, y + 4.0, "text-anchor='end'", &label);
        }
        svg += &format!(
            "<rect width='{PANEL_WIDTH}' height='{PANEL_HEIGHT}' fill='none' stroke='#999'/>\n"
        );
        for (at, series) in self.series.iter().enumerate().rev() {
            let place =
                |&(x, y)| (across.share(x) * PANEL_WIDTH, (1.0 - up.share(y)) * PANEL_HEIGHT);
            let mut points: Vec<_> = series.iter().map(place).collect();
            points.sort_by(|first, second| first.0.total_cmp(&second.0));
            let line: String = points.iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
            let colour = STYLES[at].0;
            svg += &format!(
                "<polyline points='{line}' fill='none' stroke='{colour}' stroke-width='1.5'/>\n"
            );
            svg.extend(points.iter().map(|&(x, y)| marker(at, x, y)));
        }
        Some(svg)
    }
}

fn marker(contestant: usize, x: f64, y: f64) -> String {
    let (colour, shape) = STYLES[contestant];
    format!(
        "<path d='M{x:.1} {y:.1}{shape}' fill='{colour}' stroke='{colour}' stroke-width='1.3'/>\n"
    )
}

fn text(x: f64, y: f64, attributes: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x='{x:.1}' y='{y:.1}' {attributes}>{words}</text>\n")
}
