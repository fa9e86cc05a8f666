//! Reading a row's spec as `symsynth` would with the row's arguments.

use std::path::{Path, PathBuf};

use clap::Parser;
use symsynth_logic::{Player, Spec};
use symsynth_parser::{ReadOptions, Source, logic_from_word, read_spec_file, split_names};

use crate::suite::Row;

/// The options that change what a spec means. Any other has no counterpart in another tool.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct RowOptions {
    #[arg(long)]
    logic: Option<String>,
    #[arg(long, alias = "outs")]
    controllable: Option<String>,
    #[arg(long, alias = "ins")]
    uncontrollable: Option<String>,
    #[arg(long)]
    part: Option<PathBuf>,
    #[arg(long, value_parser = ["moore", "mealy"], ignore_case = true)]
    semantics: Option<String>,
    #[arg(long, value_delimiter = ',')]
    param: Vec<String>,
    #[arg(long)]
    strong_next: bool,
}

pub(super) fn read(suite_folder: &Path, row: &Row) -> Result<Spec, String> {
    let message = |error: symsynth_parser::Error| error.diagnostic().message().to_owned();
    let given =
        RowOptions::try_parse_from(&row.args).map_err(|_| "its arguments cannot be passed on to another tool")?;
    let assignment = |text: &String| {
        let parsed =
            text.split_once('=').and_then(|(name, value)| Some((name.trim().into(), value.trim().parse().ok()?)));
        parsed.ok_or_else(|| format!("`{text}` does not set a parameter to a number"))
    };
    let first = |word: String| if word.eq_ignore_ascii_case("moore") { Player::Agent } else { Player::Environment };
    let mut options = ReadOptions::default();
    options.logic =
        given.logic.map(|word| logic_from_word(&word).ok_or(format!("`{word}` is no logic"))).transpose()?;
    options.controllable = given.controllable.as_deref().map(split_names);
    options.uncontrollable = given.uncontrollable.as_deref().map(split_names);
    options.part = given.part.map(|part| Source::from_path(&suite_folder.join(part))).transpose().map_err(message)?;
    options.first = given.semantics.map(first);
    options.params = given.param.iter().map(assignment).collect::<Result<_, _>>()?;
    options.strong_next = given.strong_next;
    options.needs_partition = true;
    Ok(read_spec_file(&suite_folder.join(&row.spec), &options).map_err(message)?.spec)
}
