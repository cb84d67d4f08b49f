//! Writes the man pages and shell completions of all the binaries into a `share` folder.

use anyhow::{Context, Result};
use clap::Command;
use clap_complete::Shell;
use millrace::builtin::{ABOUT, JOBS, tables};
use millrace::main::Driver;
use std::fs;
use std::path::{Path, PathBuf};

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn main() -> Result<()> {
    let share = PathBuf::from(std::env::args_os().nth(1).context("usage: manual FOLDER")?);
    for mut command in Driver::new(JOBS)
        .about(ABOUT)
        .checking(tables::CHECKS)
        .manual()?
    {
        command.build();
        write_pages(&command, &share)?;
        let name = command.get_name().to_owned();
        for (shell, path) in [
            (Shell::Bash, format!("bash-completion/completions/{name}")),
            (Shell::Zsh, format!("zsh/site-functions/_{name}")),
            (
                Shell::Fish,
                format!("fish/vendor_completions.d/{name}.fish"),
            ),
        ] {
            clap_complete::generate(shell, &mut command, &name, &mut create(&share.join(path))?);
        }
    }
    Ok(())
}

fn create(path: &Path) -> Result<fs::File> {
    let made = path
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::File::create(path));
    made.with_context(|| format!("cannot write {}", path.display()))
}

fn write_pages(command: &Command, share: &Path) -> Result<()> {
    let page = clap_mangen::Man::new(command.clone()).source(format!("millrace {VERSION}"));
    page.render(&mut create(
        &share.join("man/man1").join(page.get_filename()),
    )?)?;
    command
        .get_subcommands()
        .try_for_each(|subcommand| write_pages(subcommand, share))
}
