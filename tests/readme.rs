//! Runs the README's commands, and holds them to the output that it shows.

use std::path::Path;
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each `$ command` in a console block, with the lines under it.
fn examples() -> Vec<(String, String)> {
    let readme = std::fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    let mut examples: Vec<(String, String)> = Vec::new();
    for block in readme.split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => examples.push((command.into(), String::new())),
                None => {
                    examples.last_mut().expect("output follows a command").1 += &format!("{line}\n")
                }
            }
        }
    }
    examples
}

fn needs_more_than_rust(command: &str) -> bool {
    ["cargo install", " hadoop ", " hive ", " spark "]
        .iter()
        .any(|word| command.contains(word))
}

fn check(command: &str, shown: &str, environment: &[(&str, &str)]) {
    let mut shell = Command::new("bash");
    shell
        .args(["-c", command])
        .current_dir(ROOT)
        .envs(environment.iter().copied());
    let output = shell
        .env_remove("MAKEFLAGS")
        .env_remove("MAKELEVEL")
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{command}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    if !shown.is_empty() {
        assert_eq!(String::from_utf8_lossy(&output.stdout), shown, "{command}");
    }
}

#[test]
fn the_local_commands_print_what_is_shown() {
    let bin = Path::new(env!("CARGO_BIN_EXE_millrace"))
        .parent()
        .unwrap()
        .to_str()
        .unwrap();
    let path = format!("{bin}:{}", std::env::var("PATH").unwrap());
    // With cargo stood down, `make test` does not start this test again.
    let environment = [("PATH", &path[..]), ("BIN", bin), ("CARGO", "true")];
    let local: Vec<_> = examples()
        .into_iter()
        .filter(|(command, _)| !needs_more_than_rust(command))
        .collect();
    assert!(local.iter().any(|(_, shown)| !shown.is_empty()));
    local
        .iter()
        .for_each(|(command, shown)| check(command, shown, &environment));
}

#[test]
#[ignore = "makes a release build and needs Java; run it with make test-readme"]
fn the_install_and_engine_commands_work() {
    let root = tempfile::tempdir().unwrap();
    let environment = [("CARGO_INSTALL_ROOT", root.path().to_str().unwrap())];
    for (command, shown) in examples()
        .iter()
        .filter(|(command, _)| needs_more_than_rust(command))
    {
        check(command, shown, &environment);
    }
    let sizes = std::fs::read_dir(root.path().join("bin"))
        .unwrap()
        .map(|entry| entry.unwrap());
    let sizes: Vec<_> = sizes
        .map(|entry| (entry.file_name(), entry.metadata().unwrap().len()))
        .collect();
    assert_eq!(sizes.len(), 2 * millrace::builtin::JOBS.len() + 1);
    for (name, size) in sizes.iter().filter(|(name, _)| name != "millrace") {
        assert!(
            *size < 2560 << 10,
            "the task binary {name:?} has {size} bytes"
        );
    }
}
