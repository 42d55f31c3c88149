//! Downloads from servers on the loopback interface, a file to a topic.

mod archives;
mod harness;
mod packing;
mod proxies;
mod refusals;
mod secure;
mod server;
mod transfers;
