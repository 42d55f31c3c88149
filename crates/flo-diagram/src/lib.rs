//! The graph of a workflow as a picture. No I/O.
//!
//! A [`Subject`] is the tasks to draw. It becomes a [`Diagram`], in which one [`Node`] may stand for
//! many tasks, and a [`Layout`] gives each node and edge a place. `format` writes a diagram for
//! other programs and for the terminal.

mod diagram;
mod elision;
mod folding;
pub mod format;
mod label;
mod layout;
mod subject;

pub use diagram::{Diagram, Edge, Node};
pub use elision::elided;
pub use label::{Kind, Label};
pub use layout::{Frame, Layout, Outline};
pub use subject::Subject;
