//! Memory that is asked of the system directly. Both modules are `unsafe` inside, and safe to use.

#[allow(unsafe_code)]
mod huge_pages;
#[allow(unsafe_code)]
mod mapping;

pub use huge_pages::HugePages;
pub(crate) use mapping::Mapping;
