//! Any bytes give records or an error, and records are the same after they are written and read.

#![no_main]

use flo_state::{Flo1State, Journal};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    Flo1State::from_bytes(bytes).knows("a");
    check(bytes);
    check(&with_checksums(bytes));
});

fn check(bytes: &[u8]) {
    let Ok(journal) = Journal::from_bytes(bytes) else { return };
    let written = compacted(&journal);
    let again = Journal::from_bytes(&written).expect("flo's own file");
    assert_eq!(again.damage(), None, "{}", written.escape_ascii());
    assert_eq!(sorted_lines(&compacted(&again)), sorted_lines(&written));
}

fn compacted(journal: &Journal) -> Vec<u8> {
    journal.merged_with(journal, |_| true)
}

fn sorted_lines(bytes: &[u8]) -> Vec<String> {
    let mut lines = Vec::from_iter(String::from_utf8_lossy(bytes).lines().map(str::to_owned));
    lines.sort();
    lines
}

/// A fuzzer would hardly ever get a row past its checksum.
fn with_checksums(bytes: &[u8]) -> Vec<u8> {
    let sealed = |line| [line, format!(",{:08x}\n", crc32fast::hash(line)).as_bytes()].concat();
    bytes.split(|&byte| byte == b'\n').flat_map(sealed).collect()
}
