//! What only RDF/XML needs.
//!
//! - [`mod@format`] chooses between the [`layout`] and a [`rewrite`], which keeps the author's [`marks`].
//! - [`learn`] draws a profile and the spelling of new text from a file.
//! - [`render`] turns the plan of an update into edits, after [`moves`] has rebound the namespaces and [`blocks`]
//!   has made room in a host document.
//! - `frame` merges the text around the RDF.

pub(super) mod blocks;
mod children;
mod editor;
pub(super) mod format;
mod fragments;
#[cfg(feature = "merge")]
pub(super) mod frame;
mod layout;
pub(super) mod learn;
mod marks;
pub(super) mod moves;
pub(super) mod render;
pub(super) mod rewrite;
pub(super) mod speller;
mod styling;
#[cfg(feature = "merge")]
mod ties;
mod writer;
