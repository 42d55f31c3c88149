//! A graph in each tool's language, written as its users would.
//!
//! Paths are plain, so `{:?}` of one, or of a list, is right in Python and YAML alike.

use crate::graph::{Graph, Task};
use crate::tool::Tool;

/// The name and text of the workflow file, for a tool that runs tasks. `#` starts a comment in all.
pub(crate) fn workflow(tool: Tool, graph: &Graph) -> Option<(&'static str, String)> {
    let each = |text: fn(usize, &Task) -> String| -> String {
        graph.tasks.iter().enumerate().map(|(index, task)| text(index, task)).collect()
    };
    let table = || {
        let rows = each(|_, task| format!("    {:?}: {:?},\n", task.output, task.inputs));
        format!("INPUTS = {{\n{rows}}}\n")
    };
    Some(match tool {
        Tool::Flo if graph.is_fan => ("flo.yaml", format!("{FLO_FAN}command: {FLO_COMMAND}\n")),
        Tool::Flo => ("flo.yaml", each(flo)),
        Tool::Ninja => ("build.ninja", NINJA.to_owned() + &each(ninja)),
        Tool::Make => {
            let outputs = each(|_, task| format!(" {}", task.output));
            ("Makefile", format!(".PHONY: all\nall:{outputs}\n{}", each(make)))
        }
        Tool::Doit => ("dodo.py", table() + DOIT),
        Tool::GoTask => {
            let names = each(|index, _| format!("      - t{index}\n"));
            ("Taskfile.yml", format!("{GO_TASK}{names}{}", each(go_task)))
        }
        Tool::Snakemake => ("Snakefile", table() + SNAKEMAKE),
        Tool::Dvc => ("dvc.yaml", format!("stages:\n{}", each(dvc))),
        Tool::B3sum | Tool::Cp | Tool::Find | Tool::Sqlite3 | Tool::Tar | Tool::Tee => return None,
    })
}

fn flo(_: usize, task: &Task) -> String {
    let (output, inputs) = (&task.output, task.inputs.join(", "));
    format!("---\ncreates: {output}\ndepends: [{inputs}]\ncommand: {FLO_COMMAND}\n")
}

fn ninja(_: usize, task: &Task) -> String {
    format!("build {}: checksum {}\n", task.output, task.inputs.join(" "))
}

fn make(_: usize, task: &Task) -> String {
    format!("{}: {}\n\tcksum $^ > $@\n", task.output, task.inputs.join(" "))
}

fn go_task(index: usize, task: &Task) -> String {
    let needs: Vec<_> = task.needs.iter().map(|need| format!("t{need}")).collect();
    let (inputs, output, command) = (&task.inputs, &task.output, task.command());
    format!(
        "  t{index}:\n    deps: {needs:?}\n    sources: {inputs:?}\n    \
         generates: [{output}]\n    cmd: {command}\n"
    )
}

/// No other tool keeps copies of the outputs, so DVC is spared that too.
fn dvc(index: usize, task: &Task) -> String {
    let (inputs, output, command) = (&task.inputs, &task.output, task.command());
    format!(
        "  t{index}:\n    cmd: {command}\n    deps: {inputs:?}\n    \
         outs: [{output}: {{cache: false}}]\n"
    )
}

const FLO_COMMAND: &str = "cksum {{depends}} > {{creates}}";

const FLO_FAN: &str = "foreach: in/*.txt\ncreates: out/{{item|stem}}.sum\ndepends: '{{item}}'\n";

const NINJA: &str = "rule checksum\n  command = cksum $in > $out\n";

const GO_TASK: &str = "version: '3'\nrun: once\ntasks:\n  default:\n    deps:\n";

const DOIT: &str = r#"
def task_checksum():
    for output, inputs in INPUTS.items():
        command = f"cksum {' '.join(inputs)} > {output}"
        yield {"name": output, "file_dep": inputs, "targets": [output], "actions": [command]}
"#;

const SNAKEMAKE: &str = r#"
rule all:
    input: list(INPUTS)

rule checksum:
    input: lambda wildcards: INPUTS[f"out/{wildcards.name}"]
    output: "out/{name}"
    shell: "cksum {input} > {output}"
"#;
