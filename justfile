# List the chores
default:
    @just --list --unsorted

# Check formatting and lints, of Rust, shell, Python and TypeScript
check:
    .ci/install-partners
    .ci/check

# Run the tests that need only Rust and a POSIX shell
test *arguments:
    cargo test --workspace {{ arguments }}

# Run every test, with real partners; Slurm and podman need root and the packages in .ci/run
test-all:
    .ci/install-partners
    cargo test --workspace -- --include-ignored

# Measure flo beside the other tools that are installed; `just bench --help` lists the rows
bench *arguments:
    cargo build --release --package flo-cli
    cargo run --release --package flo-bench -- {{ arguments }}

# Replay the examples in the docs, and build the documentation of the crates
docs:
    cargo test --workspace --test end_to_end -- docs:: examples::
    cargo test --workspace --test end_to_end -- --ignored docs::tutorial
    RUSTDOCFLAGS='-D warnings' cargo doc --workspace --no-deps --document-private-items

# Build the release tarball and the Python wheel into target/dist/, and try both
dist:
    packaging/build
    packaging/try

# Build the status page into crates/flo-web/assets/; needs Node 20 or later
page:
    cd crates/flo-web/page && npm ci && npm run build

# Fuzz a target, `workflow`, `state` or `filter`; needs cargo-fuzz and a C++ compiler
fuzz target seconds='600':
    cp Cargo.lock fuzz/
    mkdir -p fuzz/corpus/{{ target }}
    cargo fuzz run --sanitizer none {{ target }} fuzz/corpus/{{ target }} fuzz/seeds/{{ target }} -- \
        -dict=fuzz/targets/{{ target }}.dict -max_total_time={{ seconds }} -max_len=2048 \
        -timeout=60 -rss_limit_mb=1024
