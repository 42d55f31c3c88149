//! A diagram as text of several kinds. In each, what users have named stays text.

mod dot;
mod mermaid;
mod svg;
mod text;

pub use self::dot::dot;
pub use self::mermaid::mermaid;
pub use self::svg::svg;
pub use self::text::text;
