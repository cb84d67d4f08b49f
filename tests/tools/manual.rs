use crate::support::*;
use std::process::Command;

#[test]
fn man_pages_and_completions_have_every_option_of_the_help() {
    let folder = Folder::new();
    folder.example("manual", &["share"]).success();
    let tasks = jobs().flat_map(task_binaries);
    for command in tasks
        .chain(["run", "submit", "convert", "show", "chart"].map(|name| format!("millrace {name}")))
    {
        let words: Vec<&str> = command.split(' ').collect();
        let program = binaries().join(words[0]);
        let help = folder
            .execute(Command::new(program).args(&words[1..]).arg("--help"))
            .success();
        let page = folder
            .read(&format!("share/man/man1/{}.1", words.join("-")))
            .replace("\\-", "-");
        let completions = folder.read(&format!("share/bash-completion/completions/{}", words[0]));
        let options: Vec<&str> = help
            .lines()
            .filter_map(|line| {
                line.split_whitespace()
                    .next()
                    .filter(|word| word.starts_with("--"))
            })
            .collect();
        assert!(options.len() > 5, "{help}");
        for option in options {
            assert!(
                page.contains(option) && completions.contains(option),
                "{command} {option}"
            );
        }
    }
    assert!(
        folder
            .read("share/zsh/site-functions/_millrace")
            .contains("year-words")
    );
    assert!(
        folder
            .read("share/fish/vendor_completions.d/mapper_job4.fish")
            .contains("stop-words")
    );
}
