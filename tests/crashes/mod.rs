//! flo is stopped in the middle of its work, and the next command finds all in order.

mod at_each_step;
mod at_random;
mod chains;
mod growing;
mod profiles;
mod steps;
mod study;

impl crate::harness::Project {
    /// Has flo recover, through its task `idle`. What has run shows by what flo says, since a
    /// survivor of the kill may still call `ran`.
    #[track_caller]
    fn run_idle(&self) {
        self.flo("run idle").succeeded().says("No tasks are out of sync");
    }
}
