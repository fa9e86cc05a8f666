//! A trace as a timing diagram.

use console::{Alignment, measure_text_width, pad_str};
use symsynth::Lasso;

use super::messages::counted;

const STEP_WIDTH: usize = 4;
const NAME_WIDTH: usize = 24;
const MOST_SIGNALS: usize = 32;

/// As much of the trace as fits into `columns`, two lines for each signal.
pub fn draw(trace: &Lasso, columns: usize) -> String {
    let names: Vec<_> =
        trace.signals.iter().take(MOST_SIGNALS).map(|name| name.replace(char::is_control, " ")).collect();
    let margin = names.iter().map(|name| measure_text_width(name)).max().unwrap_or(0).clamp(4, NAME_WIDTH);
    let room = (columns.saturating_sub(margin + 1) / STEP_WIDTH).max(1);
    let letters: Vec<_> = trace.prefix.iter().chain(&trace.cycle).take(room).collect();
    let row = |name: &str, cell: &dyn Fn(usize) -> String| {
        let cells: String = (0..letters.len()).map(cell).collect();
        let name =
            if measure_text_width(name) > margin { console::truncate_str(name, margin, "…") } else { name.into() };
        format!("{} {cells}", pad_str(&name, margin, Alignment::Right, None)).trim_end().to_owned()
    };
    let mut rows = vec![row("step", &|step| format!("{step:<STEP_WIDTH$}"))];
    for (signal, name) in names.iter().enumerate() {
        let strokes = |step: usize| match (letters[step.saturating_sub(1)][signal], letters[step][signal]) {
            (false, false) => ["    ", "────"],
            (false, true) => ["┌───", "┘   "],
            (true, false) => ["┐   ", "└───"],
            (true, true) => ["────", "    "],
        };
        rows.extend([row("", &|step| strokes(step)[0].into()), row(name, &|step| strokes(step)[1].into())]);
    }
    let (start, end) = (trace.prefix.len(), trace.prefix.len() + trace.cycle.len());
    if start < letters.len() {
        let stroke = |step: usize| match step.checked_sub(start) {
            None => " ".repeat(STEP_WIDTH),
            Some(turn) => format!("{}══{}", if turn == 0 { '╘' } else { '═' }, if step + 1 == end { '╛' } else { '═' }),
        };
        rows.push(row("loop", &stroke));
    }
    for (hidden, noun) in [(end - letters.len(), "more step"), (trace.signals.len() - names.len(), "more signal")] {
        rows.extend((hidden > 0).then(|| format!("({} not drawn)", counted(hidden, noun))));
    }
    rows.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trace() -> Lasso {
        let (prefix, cycle) = (vec![vec![false, true]], vec![vec![true, true], vec![false, false]]);
        Lasso { signals: vec!["request".into(), "ok".into()], prefix, cycle }
    }

    #[test]
    fn signals_rise_and_fall_above_the_loop() {
        let expected = [
            "   step 0   1   2",
            "            ┌───┐",
            "request ────┘   └───",
            "        ────────┐",
            "     ok         └───",
            "   loop     ╘══════╛",
        ];
        assert_eq!(draw(&trace(), 80), expected.join("\n"));
    }

    #[test]
    fn a_narrow_terminal_gets_the_first_steps() {
        assert_eq!(draw(&trace(), 3), "   step 0\n\nrequest ────\n        ────\n     ok\n(2 more steps not drawn)");
    }
}
