//! Writes the man pages and shell completions of all the binaries into a `share` folder.

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, CommandFactory};
use clap_complete::Shell;
use millrace::jobs::options::{Flag, UsedBy};
use millrace::jobs::{self, Job};
use millrace::runners::settings::{RESOURCE_OPTIONS, input_options};
use millrace::runners::task::{Role, help};
use std::fs;
use std::path::{Path, PathBuf};

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn main() -> Result<()> {
    let share = PathBuf::from(std::env::args_os().nth(1).context("usage: manual FOLDER")?);
    let tasks = jobs::ALL.iter().flat_map(|job| [Role::Mapper, Role::Reducer].map(|role| task(job, role)));
    for mut command in tasks.chain([driver()]) {
        command.build();
        write_pages(&command, &share)?;
        let name = command.get_name().to_owned();
        for (shell, path) in [
            (Shell::Bash, format!("bash-completion/completions/{name}")),
            (Shell::Zsh, format!("zsh/site-functions/_{name}")),
            (Shell::Fish, format!("fish/vendor_completions.d/{name}.fish")),
        ] {
            clap_complete::generate(shell, &mut command, &name, &mut create(&share.join(path))?);
        }
    }
    Ok(())
}

fn create(path: &Path) -> Result<fs::File> {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::File::create(path));
    made.with_context(|| format!("cannot write {}", path.display()))
}

fn write_pages(command: &Command, share: &Path) -> Result<()> {
    let page = clap_mangen::Man::new(command.clone()).source(format!("millrace {VERSION}"));
    page.render(&mut create(&share.join("man/man1").join(page.get_filename()))?)?;
    command.get_subcommands().try_for_each(|subcommand| write_pages(subcommand, share))
}

/// The driver, with the jobs' names for a shell to offer.
fn driver() -> Command {
    let with_names = |argument: Arg| match argument.get_id().as_str() {
        "job" => argument.value_parser(PossibleValuesParser::new(jobs::ALL.map(|job| job.name))),
        _ => argument,
    };
    let driver = millrace::driver::Cli::command().disable_help_subcommand(true);
    driver.mut_subcommands(|subcommand| subcommand.mut_args(with_names))
}

/// The task binaries are too small to hold clap, so their command line is described here.
fn task(job: &'static Job, role: Role) -> Command {
    let own = job.options.iter().map(|option| ("Job options", option.flag()));
    let input = input_options().into_iter().map(|option| ("Input options", option.flag()));
    let resources = RESOURCE_OPTIONS.iter().map(|option| ("Resources", option.flag()));
    let flag = |name, value, used_by, help| Flag { name, value, default: "", used_by, help };
    let steps = [
        Some(flag("step", "K", UsedBy::Both, "run only step K, streaming, as a cluster does")),
        Some(flag("combine", "", UsedBy::Reducer, "with --step, be that step's combiner")),
        Some(flag(
            "packs",
            "FILE",
            UsedBy::Both,
            "read and write packs of records, as millrace submit, hive and spark ask",
        )),
        job.survey()
            .map(|_| flag("survey", "", UsedBy::Both, "run the first pass, whose answer is a side file")),
        job.side.as_ref().map(|side| flag("side", "FILE", UsedBy::Mapper, side.about)),
    ];
    let flags =
        own.chain(input).chain(resources).chain(steps.iter().flatten().map(|it| ("Step options", it)));
    let [mapper, reducer] = [Role::Mapper, Role::Reducer].map(|role| role.program(job));
    let files = Arg::new("FILE").num_args(0..).value_parser(clap::value_parser!(PathBuf));
    Command::new(role.program(job))
        .version(VERSION)
        .about(job.about)
        .long_about(help::overview(job).replace("\n\n", "\n").replace('\n', "\n\n").trim().to_owned())
        .after_help(format!("Example: cat FILE... | {mapper} | sort | {reducer}"))
        .arg(files.help("what to read (default: stdin)"))
        .args(flags.map(|(heading, flag)| argument(flag).help_heading(heading)))
}

fn argument(flag: &Flag) -> Arg {
    let side = match flag.used_by {
        UsedBy::Mapper => "the mapper",
        UsedBy::Reducer => "the reducer",
        UsedBy::Both => "both binaries",
    };
    let argument = Arg::new(flag.name).long(flag.name).help(format!("{}; used by {side}", flag.help));
    let argument = argument.default_value(Some(flag.default).filter(|default| !default.is_empty()));
    match flag.value {
        "" => argument.action(ArgAction::SetTrue),
        choices if choices.contains('|') && choices == choices.to_lowercase() => {
            argument.value_parser(PossibleValuesParser::new(choices.split('|')))
        }
        value => argument.value_name(value),
    }
}
