//! The task binaries to ship, and the kind of machine that they are built for.

use super::engine::Nodes;
use crate::layers::stdio;
use anyhow::{Context, Result, bail, ensure};
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub const HOW_TO_MATCH: &str = "Give --binaries DIR with static ones for the nodes: `uname -m` there names \
    their machine, and `make dist TARGET=MACHINE-unknown-linux-gnu` builds them";

/// The folder that `--binaries` names, if it names one.
#[derive(Debug, Clone, Default)]
pub struct Binaries(pub Option<PathBuf>);

impl Binaries {
    /// The driver itself, as the nodes can run it.
    pub fn driver(&self) -> Result<PathBuf> {
        let own = own_binary()?;
        if self.0.is_none() {
            return Ok(own);
        }
        self.find(&own.file_name().unwrap_or_default().to_string_lossy())
    }

    pub fn find(&self, name: &str) -> Result<PathBuf> {
        let Some(folder) = &self.0 else {
            let path = own_binary()?.with_file_name(name);
            ensure!(
                path.is_file(),
                "{} is missing: the job's binaries have to be in the same folder as millrace, or in --binaries DIR",
                path.display()
            );
            return Ok(path);
        };
        // An unpacked release has them one folder down.
        let found = [folder.join(name), folder.join("bin").join(name)]
            .into_iter()
            .find(|path| path.is_file());
        found.with_context(|| format!("--binaries {} holds no {name}", folder.display()))
    }
}

fn own_binary() -> Result<PathBuf> {
    std::env::current_exe().context("cannot find millrace's own folder")
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    /// With the number that ELF gives its processor.
    Linux(u16),
    MacOs,
}

impl fmt::Display for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let machine = match self {
            Self::MacOs => return f.write_str("macOS"),
            Self::Linux(3) => "i686",
            Self::Linux(21) => "ppc64",
            Self::Linux(22) => "s390x",
            Self::Linux(40) => "arm",
            Self::Linux(62) => "x86_64",
            Self::Linux(183) => "aarch64",
            Self::Linux(243) => "riscv64",
            Self::Linux(other) => return write!(f, "Linux on ELF machine {other}"),
        };
        write!(f, "Linux on {machine}")
    }
}

/// What a binary's first bytes say about where it starts.
#[derive(Debug, Clone, Copy)]
pub struct Program {
    pub platform: Platform,
    /// Whether it needs no loader, and so no C library, on a node.
    pub is_static: bool,
}

impl Program {
    /// `None` for a script, or anything else that does not say.
    pub fn at(path: &Path) -> Result<Option<Self>> {
        let mut start = Vec::new();
        let read = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start));
        read.with_context(|| format!("cannot read {}", path.display()))?;
        let platform = match start[..] {
            [0x7f, b'E', b'L', b'F', _, byte_order, ..] if start.len() >= 20 => {
                let read = if byte_order == 2 {
                    u16::from_be_bytes
                } else {
                    u16::from_le_bytes
                };
                Platform::Linux(read([start[18], start[19]]))
            }
            [0xcf, 0xfa, 0xed, 0xfe, ..] | [0xca, 0xfe, 0xba, 0xbe, ..] => Platform::MacOs,
            _ => return Ok(None),
        };
        // A dynamic program names its loader right after its headers.
        let names_loader = [&b"/ld-linux"[..], b"/ld-musl", b"/ld64.so"]
            .iter()
            .any(|name| memchr::memmem::find(&start, name).is_some());
        Ok(Some(Self {
            platform,
            is_static: platform != Platform::MacOs && !names_loader,
        }))
    }
}

/// Refuses binaries that are known not to start on the `nodes`, and says what they are for.
pub fn check(paths: &[PathBuf], nodes: Nodes) -> Result<Option<Platform>> {
    let mut programs = Vec::new();
    for path in paths {
        programs.extend(Program::at(path)?);
    }
    let Some(&Program { platform, .. }) = programs.first() else {
        return Ok(None);
    };
    if let Some(other) = programs.iter().find(|program| program.platform != platform) {
        bail!(
            "one of the job's binaries is for {platform}, and another for {}",
            other.platform
        );
    }
    match nodes {
        Nodes::ThisMachine => {
            let own = Program::at(&own_binary()?)?.map_or(platform, |program| program.platform);
            ensure!(
                platform == own,
                "the binaries are for {platform}, but the engine's local mode runs them here, on {own}. \
                 Leave out --binaries"
            );
        }
        Nodes::Elsewhere if platform == Platform::MacOs => {
            bail!("the binaries are for macOS, so they cannot start on the nodes. {HOW_TO_MATCH}")
        }
        _ if programs.iter().any(|program| !program.is_static) => stdio::warn(&format!(
            "the binaries are not static Linux programs, so they may not start on other machines. {HOW_TO_MATCH}"
        )),
        _ => {}
    }
    Ok(Some(platform))
}

/// Whether a line of a log says that the system could not start a task's binary.
pub fn did_not_start(line: &str) -> bool {
    // Java hands a file that the system refuses to `sh`, which finds a syntax error in it.
    const SIGNS: [&str; 6] = [
        "Exec format error",
        "cannot execute",
        "Cannot run program",
        "Syntax error",
        "GLIBC_",
        "error while loading shared libraries",
    ];
    ["mapper_", "reducer_"]
        .iter()
        .any(|name| line.contains(name))
        && !line.contains("Argument list too long")
        && SIGNS.iter().any(|sign| line.contains(sign))
}
