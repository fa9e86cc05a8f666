//! Manifests: tab-separated tables with one problem in each line.

use std::collections::HashMap;

use super::Row;
use crate::{LineError, Verdict};

/// Reads a manifest.
///
/// The first line names the columns. `spec` is required; `args`, `model`, `expected`, `family` and `reference_size`
/// are optional, and others are ignored. Blank lines and lines that start with `#` are skipped.
///
/// # Errors
///
/// There is no `spec` column, a cell is malformed, or a row is repeated.
pub fn parse_manifest(text: &str) -> Result<Vec<Row>, LineError> {
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
    let (line, header) = lines.next().unwrap_or((1, ""));
    let columns: Vec<String> = header.split('\t').map(|name| unquote(name).to_ascii_lowercase()).collect();
    if !columns.iter().any(|name| name == "spec") {
        let reason = "a manifest starts with tab-separated column names, one of them `spec`".into();
        return Err(LineError { line, reason });
    }
    let mut first_seen = HashMap::new();
    let read = |(line, text): (usize, &str)| {
        let row = parse_row(&columns, text).map_err(|reason| LineError { line, reason })?;
        match first_seen.insert(row.label(), line) {
            Some(earlier) => Err(LineError { line, reason: format!("this row repeats line {earlier}") }),
            None => Ok(row),
        }
    };
    lines.map(read).collect()
}

fn parse_row(columns: &[String], line: &str) -> Result<Row, String> {
    let cells: Vec<String> = line.trim_end().split('\t').map(unquote).collect();
    if cells.len() > columns.len() {
        return Err(format!("{} cells, but the header names {} columns", cells.len(), columns.len()));
    }
    let cell = |name: &str| {
        let cell = cells.get(columns.iter().position(|column| column == name)?)?;
        Some(cell.as_str()).filter(|cell| !matches!(*cell, "" | "-"))
    };
    let mut args = shlex::split(cell("args").unwrap_or_default()).ok_or("a quote in `args` is not closed")?;
    if let Some(model) = cell("model") {
        args.push(format!("--model={model}"));
    }
    let mut row = Row::new(cell("spec").ok_or("`spec` is empty")?.into(), args);
    if let Some(family) = cell("family") {
        row.family = family.into();
    }
    if let Some(word) = cell("expected").filter(|word| !word.eq_ignore_ascii_case("unknown")) {
        let unknown = || format!("`{word:.40}` is not a verdict such as REALIZABLE, UNREALIZABLE or UNKNOWN");
        row.expected = Some(Verdict::named(word).ok_or_else(unknown)?);
    }
    if let Some(size) = cell("reference_size") {
        row.reference_size = Some(size.parse().map_err(|_| format!("`{size:.40}` is not a circuit size"))?);
    }
    Ok(row)
}

/// Undoes the quoting that a spreadsheet adds when it saves a cell.
fn unquote(cell: &str) -> String {
    let cell = cell.trim();
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if !inner.replace("\"\"", "").contains('"') => inner.replace("\"\"", "\""),
        _ => cell.into(),
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[test]
    fn columns_are_found_by_name() {
        let text =
            "# ours\nExpected\tnote\tspec\targs\r\n\nrealisable\t\tlift/parametric/a b.tlsf\t--part 'x y'\n-\t\tc.ltl";
        let rows = parse_manifest(text).unwrap();
        assert_eq!(rows[0].label(), "lift/parametric/a b.tlsf --part 'x y'");
        assert_eq!(rows[0].args, ["--part", "x y"]);
        assert_eq!((&*rows[0].family, rows[0].expected), ("lift", Some(Verdict::Realizable)));
        assert_eq!((&*rows[1].family, rows[1].expected), (".", None));
    }

    #[test]
    fn optional_columns_and_spreadsheet_quotes_are_read() {
        let text = "spec\targs\tmodel\tfamily\treference_size\n\"a.ltl\"\t\"--outs \"\"x,y\"\"\"\tm.aag\tmine\t12";
        let row = &parse_manifest(text).unwrap()[0];
        assert_eq!(row.label(), "a.ltl --outs x,y --model=m.aag");
        assert_eq!((&*row.family, row.reference_size), ("mine", Some(12)));
    }

    #[rstest]
    #[case("", "line 1: a manifest starts with")]
    #[case("spec,args\na,b", "line 1: a manifest starts with")]
    #[case("spec\texpected\n\na\tmaybe", "line 3: `maybe` is not a verdict")]
    #[case("spec\targs\na\t'open", "line 2: a quote")]
    #[case("spec\targs\n\t-q", "line 2: `spec` is empty")]
    #[case("spec\na\tb", "line 2: 2 cells")]
    #[case("spec\treference_size\na\tbig", "line 2: `big` is not a circuit size")]
    #[case("spec\na\nb\na", "line 4: this row repeats line 2")]
    fn faults_name_their_line(#[case] text: &str, #[case] start: &str) {
        let message = parse_manifest(text).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }

    #[test]
    fn arguments_read_back_from_their_text() {
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..2000 {
            let mut word = || {
                (0..rng.usize(0..5))
                    .filter_map(|_| rng.choice(['a', '=', ' ', '\'', '"', '\\', '#', '$', 'é']))
                    .collect()
            };
            let row = Row::new("a".into(), vec![word(), word()]);
            assert_eq!(shlex::split(&row.args_text()), Some(row.args));
        }
    }
}
