//! The flags that follow from the core's tables. Their values stay text, for the parser that the server uses too.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use saddlepoint_core::files::ColumnRole;
use saddlepoint_core::parameters::{Domain, Parameter, READING, SETTINGS, word_of, words_of};

/// The flags that were given, each with its text.
pub(super) type Given = Vec<(&'static Parameter, String)>;

/// How to read the game.
pub(super) struct GameFlags {
    pub given: Given,
    /// Each is `ROLE=HEADING`.
    pub columns: Vec<String>,
}

/// How to solve it.
pub(super) struct SettingFlags(pub Given);

/// The command line keeps no snapshots.
fn settings() -> impl Iterator<Item = &'static Parameter> {
    SETTINGS.iter().filter(|setting| setting.name != "snapshot_every")
}

fn flag(parameter: &'static Parameter) -> Arg {
    let (value_name, values) = match parameter.domain {
        Domain::Boolean => ("BOOL", None),
        Domain::Integer { .. } => ("N", None),
        Domain::Number(_) => ("NUMBER", None),
        Domain::NumberOrWord(_, words) => ("NUMBER|RULE", Some(words)),
        Domain::Word { words, .. } => ("WORD", Some(words())),
        Domain::Object { .. } => ("JSON|FILE", None),
        _ => ("TEXT", None),
    };
    let methods: Vec<String> = parameter.methods.iter().map(word_of).collect();
    let notes = [
        ("values", values.unwrap_or_default().join(", ")),
        ("methods", methods.join(", ")),
        ("default", parameter.default_text()),
    ];
    let mut help = parameter.help.trim_end_matches('.').to_owned();
    for (heading, note) in notes.into_iter().filter(|(_, note)| !note.is_empty()) {
        help += &format!(" [{heading}: {note}]");
    }
    Arg::new(parameter.name).long(parameter.name.replace('_', "-")).value_name(value_name).help(help)
}

fn given(parameters: impl Iterator<Item = &'static Parameter>, matches: &ArgMatches) -> Given {
    parameters.filter_map(|parameter| Some((parameter, matches.get_one::<String>(parameter.name)?.clone()))).collect()
}

impl Args for GameFlags {
    fn augment_args(command: Command) -> Command {
        let roles = words_of::<ColumnRole>().join(", ");
        let help = format!("A long table's column, by its heading or its number from 1 [roles: {roles}]");
        let column = Arg::new("column").long("column").value_name("ROLE=HEADING").action(ArgAction::Append).help(help);
        command.next_help_heading("Game").args(READING.iter().map(flag)).arg(column)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for GameFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let columns = matches.get_many("column").into_iter().flatten().cloned().collect();
        Ok(Self { given: given(READING.iter(), matches), columns })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl Args for SettingFlags {
    fn augment_args(command: Command) -> Command {
        command.next_help_heading("Settings").args(settings().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SettingFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(given(settings(), matches)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
