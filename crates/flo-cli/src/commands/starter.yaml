# `flo run` runs the tasks that are out of sync. `flo status` says which those are, and why.

# Any failure in a command fails its task, even inside a pipe.
shell: bash -euo pipefail

tasks:
  # A task names the file that it creates, and the command that does so.
  - creates: out/birds.txt
    command: printf '%s\n' tern skua tern puffin skua tern > {{creates}}

  # `depends` names what the command reads: data, scripts, or what other tasks create.
  - creates: out/tally.txt
    depends: out/birds.txt
    command: sort {{depends}} | uniq -c | sort -rn > {{creates}}

  # A param can be set for one run: `flo run top=1`.
  - creates: out/commonest.txt
    depends: out/tally.txt
    params: {top: 2}
    command: head -n {{top}} {{depends}} | tee {{creates}}

# Try this: add a bird, and all three tasks run again. Put the birds in another order,
# and the last one does not, because the tally comes out the same.
