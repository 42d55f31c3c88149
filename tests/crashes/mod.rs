//! flo is stopped in the middle of its work, and the next command finds all in order.

mod at_each_step;
mod at_random;
mod chains;
mod growing;
mod profiles;
mod sharing;
mod steps;
mod store;
mod study;
