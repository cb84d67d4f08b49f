//! The one JVM that serves a run's requests. scripts/connector has its source, and the protocol.

use super::shell::{GRACE, Interrupt, POLL, Shell, Tail};
use crate::layers::stdio;
use crate::layers::threads::lock;
use anyhow::{Context, Result, anyhow, bail};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use rustix::process::{Pid, Signal, kill_process_group};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Instant;

pub struct Session {
    server: Mutex<Server>,
    interrupt: Interrupt,
    verbose: bool,
}

struct Server {
    process: Child,
    requests: Option<ChildStdin>,
    events: Receiver<Event>,
    tail: Tail,
}

enum Event {
    Done(Vec<u8>),
    Failed(String),
    Log(String),
}

/// A word as Java's `URLDecoder` reads it.
pub fn encoded(word: &str) -> String {
    const SPECIAL: &AsciiSet = &CONTROLS.add(b'%').add(b'+');
    utf8_percent_encode(word, SPECIAL).to_string()
}

pub fn request_line(words: &[impl AsRef<str>]) -> String {
    words
        .iter()
        .map(|word| encoded(word.as_ref()))
        .collect::<Vec<_>>()
        .join("\t")
        + "\n"
}

impl Session {
    pub fn start(command: &mut Command, shell: &Shell) -> Result<Self> {
        let mut process = shell.start(
            command.stdout(Stdio::piped()).stderr(Stdio::piped()),
            Stdio::piped(),
        )?;
        let (sender, events) = mpsc::channel();
        let stdout = process.stdout.take().context("no stdout")?;
        let stderr = process.stderr.take().context("no stderr")?;
        for stream in [Box::new(stdout) as Box<dyn Read + Send>, Box::new(stderr)] {
            let sender = sender.clone();
            thread::spawn(move || listen(BufReader::new(stream), &sender));
        }
        let server = Server {
            requests: process.stdin.take(),
            process,
            events,
            tail: Tail::default(),
        };
        Ok(Self {
            server: Mutex::new(server),
            interrupt: shell.interrupt(),
            verbose: shell.is_verbose(),
        })
    }

    pub fn ask(&self, words: &[impl AsRef<str>]) -> Result<Vec<u8>> {
        self.exchange(words, &[], &mut |_| {})
    }

    /// Sends a request and its `body`, and hands `on_log` whatever the JVM logs until it replies.
    pub fn exchange(
        &self,
        words: &[impl AsRef<str>],
        body: &[u8],
        on_log: &mut dyn FnMut(&str),
    ) -> Result<Vec<u8>> {
        let server = &mut *lock(&self.server);
        self.interrupt.check()?;
        if let Some(requests) = &mut server.requests {
            // If the JVM has ended, its last words below say why.
            let _ = requests
                .write_all(request_line(words).as_bytes())
                .and_then(|()| requests.write_all(body));
        }
        loop {
            match server.events.recv_timeout(POLL) {
                Ok(Event::Done(reply)) => return Ok(reply),
                Ok(Event::Failed(message)) => {
                    message.lines().for_each(&mut *on_log);
                    return Err(anyhow!("{}", message.lines().next().unwrap_or_default()));
                }
                Ok(Event::Log(line)) => {
                    if self.verbose {
                        stdio::note(&line);
                    }
                    on_log(&line);
                    server.tail.add(&line);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    bail!("the engine's client ended early:\n{}", server.tail)
                }
            }
            self.interrupt.check()?;
        }
    }
}

/// Ending the JVM stops its Spark application, and removes what was marked for that.
impl Drop for Session {
    fn drop(&mut self) {
        let server = &mut *lock(&self.server);
        let group = Pid::from_child(&server.process);
        server.requests = None;
        if self.interrupt.check().is_err() {
            let _ = kill_process_group(group, Signal::TERM);
        }
        let since = Instant::now();
        while server
            .process
            .try_wait()
            .is_ok_and(|status| status.is_none())
        {
            if since.elapsed() > 3 * GRACE {
                let _ = kill_process_group(group, Signal::KILL);
            }
            thread::sleep(POLL / 5);
        }
    }
}

fn listen(mut stream: impl BufRead, events: &Sender<Event>) -> Option<()> {
    loop {
        let mut line = Vec::new();
        stream
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&length| length > 0)?;
        let line = String::from_utf8_lossy(line.trim_ascii_end());
        let event = match line.split_once('\t') {
            Some((mark @ ("#millrace-done" | "#millrace-failed"), length)) => {
                let mut reply = vec![0; length.parse().ok()?];
                stream.read_exact(&mut reply).ok()?;
                match mark {
                    "#millrace-done" => Event::Done(reply),
                    _ => Event::Failed(String::from_utf8_lossy(&reply).into()),
                }
            }
            _ if line.is_empty() => continue,
            _ => Event::Log(line.into()),
        };
        events.send(event).ok()?;
    }
}
