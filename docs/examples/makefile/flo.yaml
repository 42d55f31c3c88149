tasks:
  - name: build
    description: Build the tool with its own Makefile
    creates: out/build
    depends: [tool/Makefile, "tool/*.{c,h}", {tool: make}, {tool: cc}]
    cpus: 2
    # make finds its old objects in place, and compiles only what has changed.
    keep: true
    command: make -C tool -j {{cpus}} BUILD=../{{creates}}

  - creates: out/count.txt
    description: Run what was built
    depends: out/build/primes
    command: "{{depends}} > {{creates}}"
