//! What SYNTCOMP records about a spec: tags in its comments, and the parameter table beside a template.

use std::path::Path;

use super::read_text;
use crate::{Error, LineError, Verdict};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Tags {
    pub status: Option<Verdict>,
    pub reference_size: Option<u64>,
}

impl Tags {
    /// Takes in a tag or a cell, and tells whether it was one of ours.
    fn set(&mut self, name: &str, value: &str) -> bool {
        match name.trim().to_ascii_lowercase().as_str() {
            "status" => self.status = Verdict::named(value.trim()),
            // Both -1 and 0 stand for "no reference".
            "ref_size" | "refsize" => self.reference_size = value.trim().parse().ok().filter(|&size| size > 0),
            _ => return false,
        }
        true
    }

    fn in_comments(text: &str) -> Self {
        let mut tags = Self::default();
        let comments = text.lines().filter_map(|line| line.trim_start().strip_prefix(['/', '#']));
        for (name, value) in comments.filter_map(|comment| comment.trim_start_matches('/').split_once(':')) {
            if matches!(name.trim(), "STATUS" | "REF_SIZE") {
                tags.set(name, value);
            }
        }
        tags
    }
}

/// A line of a parameter table.
#[derive(Debug, Default)]
pub(super) struct Instance {
    /// Each is `name=value`.
    assignments: Vec<String>,
    tags: Tags,
}

impl Instance {
    pub fn args(&self) -> Vec<String> {
        self.assignments.iter().flat_map(|assignment| ["--param".into(), assignment.clone()]).collect()
    }
}

/// The lines of the `.csv` file beside a TLSF template; none for any other spec.
pub(super) fn instances_of(spec: &Path) -> Result<Vec<Instance>, Error> {
    let is_tlsf = spec.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tlsf"));
    match ["csv", "CSV"].map(|extension| spec.with_extension(extension)).iter().find(|table| is_tlsf && table.is_file())
    {
        Some(table) => parse_table(&read_text(table)?).map_err(|error| Error::file(table, error)),
        None => Ok(Vec::new()),
    }
}

/// The tags that apply to a spec when it is read with these arguments.
pub(super) fn tags_of(spec: &Path, args: &[String]) -> Result<Tags, Error> {
    if args.is_empty() {
        // A spec that is not even text is a result for each tool to give, and no reason to call off a campaign.
        return Ok(read_text(spec).map(|text| Tags::in_comments(&text)).unwrap_or_default());
    }
    Ok(instances_of(spec)?.iter().find(|instance| instance.args() == args).map(|found| found.tags).unwrap_or_default())
}

fn parse_table(text: &str) -> Result<Vec<Instance>, LineError> {
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let cells =
        |line| -> Vec<&str> { str::split(line, [',', ';']).map(|cell| cell.trim().trim_matches('"')).collect() };
    let columns = lines.next().map(|(_, header)| cells(header)).unwrap_or_default();
    let mut instances: Vec<Instance> = Vec::new();
    for (line, text) in lines {
        let values = cells(text);
        if values.len() != columns.len() {
            let reason = format!("{} cells, but the header names {} columns", values.len(), columns.len());
            return Err(LineError { line, reason });
        }
        let mut instance = Instance::default();
        for (name, value) in columns.iter().zip(values) {
            if !instance.tags.set(name, value) {
                instance.assignments.push(format!("{name}={value}"));
            }
        }
        if instances.iter().all(|earlier| earlier.assignments != instance.assignments) {
            instances.push(instance);
        }
    }
    Ok(instances)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("//#!SYNTCOMP\n//STATUS : realizable\n//REF_SIZE : 12\n//#.", Some(Verdict::Realizable), Some(12))]
    #[case("// STATUS: unrealizable\r\n//REF_SIZE : -1", Some(Verdict::Unrealizable), None)]
    #[case("# STATUS : unknown\n#REF_SIZE : 0", None, None)]
    #[case("STATUS : realizable\n// status: valid", None, None)]
    fn tags_are_comments(#[case] text: &str, #[case] status: Option<Verdict>, #[case] reference_size: Option<u64>) {
        assert_eq!(Tags::in_comments(text), Tags { status, reference_size });
    }

    #[test]
    fn a_table_gives_each_instance_once() {
        let instances =
            parse_table("n, u,refsize,status\n2,1,30,realizable\n\n3,1,0,unknown\n2,1,30,realizable").unwrap();
        assert_eq!(instances.len(), 2);
        assert_eq!(instances[0].args(), ["--param", "n=2", "--param", "u=1"]);
        assert_eq!(instances[0].tags, Tags { status: Some(Verdict::Realizable), reference_size: Some(30) });
        assert_eq!(instances[1].tags, Tags::default());
        assert_eq!(parse_table("n,status\n1").unwrap_err().line, 2);
    }
}
