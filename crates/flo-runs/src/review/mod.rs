//! Looks at runs together: what fed them, how they compare, and where two of them differ.

mod ancestry;
mod comparison;
mod difference;
mod lineage;

pub use comparison::{Column, Comparison, Rank, Row};
pub use difference::{Change, Difference, InputChange};
pub use lineage::{Generation, Ingredient, Maker, Provenance};
