# List the chores
default:
    @just --list --unsorted

# Check formatting and lints, of Rust and of shell scripts
check:
    .ci/check

# Run the tests that need only Rust and a POSIX shell
test *arguments:
    cargo test --workspace {{ arguments }}

# Install the real partners, such as flo 1.0, and run every test
test-all:
    .ci/install-partners
    cargo test --workspace -- --include-ignored

# Replay the examples in the docs, and build the documentation of the crates
docs:
    cargo test --workspace --test end_to_end -- docs:: examples::
    RUSTDOCFLAGS='-D warnings' cargo doc --workspace --no-deps --document-private-items
