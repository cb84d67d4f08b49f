//! Runs the engines' commands, or prints them for `--dry-run`, and stops them on Ctrl-C.

use super::jdbc::{JdbcUrl, masked};
use super::quoting::{shell_line, shell_word};
use crate::layers::stdio;
use anyhow::{Context, Result, bail};
use process_wrap::std::{CommandWrap, CommandWrapper, ProcessSession};
use rustix::process::{Pid, Signal, kill_process_group};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::flag;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

pub const POLL: Duration = Duration::from_millis(50);
/// How long a stopped client may take over its own cleaning up.
pub const GRACE: Duration = Duration::from_secs(20);
const TAIL_LINES: usize = 12;

pub struct Shell {
    /// The commands so far, when they are to be printed and not run.
    script: Option<RefCell<Vec<String>>>,
    verbose: bool,
    signal: Interrupt,
    cleaning_up: Cell<bool>,
    is_hushed: Cell<bool>,
}

/// The signal that asked this process to stop, if any has.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicUsize>);

impl Interrupt {
    fn catch() -> Result<Self> {
        let caught = Self::default();
        // A second Ctrl-C does not wait for the cleaning up.
        let pressed = Arc::new(AtomicBool::new(false));
        flag::register_conditional_default(SIGINT, pressed.clone())?;
        flag::register(SIGINT, pressed)?;
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            flag::register_usize(signal, caught.0.clone(), signal as usize)?;
        }
        Ok(caught)
    }

    fn signal(&self) -> Option<i32> {
        Some(self.0.load(Ordering::Relaxed) as i32).filter(|signal| *signal != 0)
    }

    pub fn check(&self) -> Result<()> {
        match self.signal() {
            Some(_) => bail!("interrupted"),
            None => Ok(()),
        }
    }
}

/// How a command ended.
pub struct Ending {
    pub success: bool,
    /// Its last lines, without Java's stack frames.
    pub tail: String,
}

impl Shell {
    /// Calls `work`, then prints the dry run's script or dies of the signal that stopped it.
    pub fn session(
        dry_run: bool,
        verbose: bool,
        work: impl FnOnce(&Self) -> Result<()>,
    ) -> Result<()> {
        let shell = Self {
            script: dry_run.then(RefCell::default),
            verbose,
            signal: Interrupt::catch()?,
            cleaning_up: Cell::new(false),
            is_hushed: Cell::new(false),
        };
        let outcome = work(&shell);
        if let Some(signal) = shell.signal.signal() {
            signal_hook::low_level::emulate_default_handler(signal)?;
        }
        outcome?;
        let Some(script) = shell.script else {
            return Ok(());
        };
        let text = script.into_inner().join(" &&\n") + "\n";
        stdio::write_output(&mut stdio::stdout()?, text.as_bytes())
    }

    pub fn is_dry(&self) -> bool {
        self.script.is_some()
    }

    pub fn is_verbose(&self) -> bool {
        self.verbose
    }

    pub fn interrupt(&self) -> Interrupt {
        self.signal.clone()
    }

    /// Adds a line to a dry run's script. Says whether this is a dry run.
    pub fn pretend(&self, line: impl FnOnce() -> String) -> bool {
        self.script
            .as_ref()
            .map(|script| script.borrow_mut().push(line()))
            .is_some()
    }

    /// From now on only `--verbose` shows progress.
    pub fn hush(&self) {
        self.is_hushed.set(!self.verbose);
    }

    /// A line of progress.
    pub fn say(&self, line: impl std::fmt::Display) {
        if !self.is_dry() && !self.is_hushed.get() {
            stdio::note(format_args!("millrace: {line}"));
        }
    }

    /// Runs `work` even after an interrupt, and only warns if it fails.
    pub fn clean_up(&self, work: impl FnOnce() -> Result<()>) {
        let before = self.cleaning_up.replace(true);
        if let Err(error) = work() {
            self.say(format_args!("warning: {error:#}"));
        }
        self.cleaning_up.set(before);
    }

    /// Runs a command that has to succeed. `purpose` completes "cannot ...".
    pub fn run(&self, command: &mut Command, purpose: &str) -> Result<()> {
        self.watch(command, |_| {})?.require(purpose)
    }

    /// Runs a command, handing each line of its stdout and stderr to `on_line`.
    pub fn watch(&self, command: &mut Command, on_line: impl FnMut(&str)) -> Result<Ending> {
        self.watch_until(None, command, on_line)
    }

    /// Stops the command at the `deadline`.
    pub fn watch_until(
        &self,
        deadline: Option<Instant>,
        command: &mut Command,
        on_line: impl FnMut(&str),
    ) -> Result<Ending> {
        if self.pretend(|| describe(command) + " >&2") {
            return Ok(Ending {
                success: true,
                tail: String::new(),
            });
        }
        let (log, writer) = io::pipe()?;
        let child = self.start(
            command.stdout(writer.try_clone()?).stderr(writer),
            Stdio::null(),
        )?;
        self.follow(child, log, deadline, on_line)
    }

    /// In its own session, so that Ctrl-C reaches this process alone, which then ends it. In a mere process
    /// group, Beeline would be stopped for good as it set up the terminal.
    pub fn start(&self, command: &mut Command, stdin: Stdio) -> Result<Child> {
        self.check_interrupt()?;
        if self.verbose {
            self.say(describe(command));
        }
        ProcessSession.pre_spawn(
            command,
            &CommandWrap::from(Command::new(command.get_program())),
        )?;
        let child = command.stdin(stdin).spawn();
        // The command holds our copies of the pipes' writing ends.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        child.with_context(|| format!("cannot run {}", command.get_program().display()))
    }

    fn check_interrupt(&self) -> Result<()> {
        if self.cleaning_up.get() {
            Ok(())
        } else {
            self.signal.check()
        }
    }

    fn follow(
        &self,
        mut child: Child,
        log: impl Read + Send + 'static,
        deadline: Option<Instant>,
        mut on_line: impl FnMut(&str),
    ) -> Result<Ending> {
        let (sender, lines) = mpsc::sync_channel(1024);
        thread::spawn(move || {
            BufReader::new(log)
                .split(b'\n')
                .map_while(Result::ok)
                .try_for_each(|it| sender.send(it))
        });
        let mut tail = Tail::default();
        let mut stopped: Option<Instant> = None;
        loop {
            match lines.recv_timeout(POLL) {
                Ok(line) => {
                    let line = masked(&String::from_utf8_lossy(&line));
                    if self.verbose {
                        stdio::note(&line);
                    }
                    on_line(&line);
                    tail.add(&line);
                }
                Err(mpsc::RecvTimeoutError::Timeout) if child.try_wait()?.is_none() => {}
                // A process that the command left behind may hold the pipe open for ever.
                Err(mpsc::RecvTimeoutError::Timeout) if stopped.is_some() => break,
                Err(mpsc::RecvTimeoutError::Timeout) => stopped = Some(Instant::now()),
                Err(mpsc::RecvTimeoutError::Disconnected) => break,
            }
            let signal = match stopped {
                None if self.check_interrupt().is_err()
                    || deadline.is_some_and(|it| Instant::now() > it) =>
                {
                    Signal::TERM
                }
                Some(since) if since.elapsed() > GRACE => Signal::KILL,
                _ => continue,
            };
            let _ = kill_process_group(Pid::from_child(&child), signal);
            stopped.get_or_insert_with(Instant::now);
        }
        let success = child.wait()?.success();
        self.check_interrupt()?;
        Ok(Ending {
            success,
            tail: tail.to_string(),
        })
    }
}

impl Ending {
    pub fn require(self, purpose: &str) -> Result<()> {
        if !self.success {
            bail!("cannot {purpose}:\n{}", self.tail);
        }
        Ok(())
    }
}

/// A client's last lines, without Java's stack frames.
#[derive(Default)]
pub struct Tail(VecDeque<String>);

impl Tail {
    pub fn add(&mut self, line: &str) {
        let is_noise = line.starts_with('\t')
            || line.trim().is_empty()
            || line.starts_with("SLF4J")
            || (line.contains("INFO ") && !line.to_lowercase().contains("fail"));
        if !is_noise {
            if self.0.len() == TAIL_LINES {
                self.0.pop_front();
            }
            self.0
                .push_back(format!("  {}", line.chars().take(400).collect::<String>()));
        }
    }
}

impl std::fmt::Display for Tail {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&Vec::from(self.0.clone()).join("\n"))
    }
}

/// The command as one would type it.
pub fn describe(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let mut line = shell_line(words.map(|word| word.to_string_lossy()));
    // The environment is how a URL with a password travels.
    for (name, value) in command.get_envs() {
        let value = JdbcUrl::from(&value.unwrap_or_default().to_string_lossy()[..]);
        line = format!("{}={} {line}", name.display(), value.shell_word());
    }
    match command.get_current_dir() {
        Some(folder) => format!("(cd {} && {line})", shell_word(&folder.to_string_lossy())),
        None => line,
    }
}
