//! Looks at runs together: what fed them, when they ran, how they compare, and where two differ.

mod ancestry;
mod comparison;
mod difference;
mod lineage;
mod timeline;

pub use comparison::{Column, Comparison, Rank, Row};
pub use difference::{Change, Difference, InputChange};
pub use lineage::{Generation, Ingredient, Maker, Provenance};
pub use timeline::Timeline;
