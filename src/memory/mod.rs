//! Memory that is asked of the system directly. Two modules are `unsafe` inside, and safe to use.

#[allow(unsafe_code)]
mod huge_pages;
#[allow(unsafe_code)]
mod mapping;
mod pool;

pub use huge_pages::HugePages;
pub(crate) use mapping::Mapping;
