# Every key that flo knows, in each of its forms.
jobs: 2
include: []
remote: ../shelf
store_size: 20G
hooks: {before: prepare, after: [tidy]}
profiles:
  small: {paths: {all.csv: some.csv}, params: {rate: 1}, description: A sample}
tasks:
  - {name: base, abstract: true, command: work}
  - {creates: short, download: "https://example.org/short"}
  - creates: long
    download:
      url: https://example.org/long.zip
      sha256: e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855
      unpack: true
  - {name: rows, foreach: {rows: sites.csv}, command: work}
  - {name: grid, matrix: {model: [linear, tree]}, command: work}
  - {creates: derived, extends: base, updates: short, container: debian, capture: false}
  - name: fit
    description: Fits the model
    creates: [model]
    depends:
      - long
      - {path: notes, optional: true}
      - {env: REGION}
      - {probe: date}
      - {tool: sort, args: --version, match: sort, optional: true}
      - {run: derived, optional: true, select: "*.txt"}
      - {runs: marked, select: ["*.txt"]}
    command: [work]
    before: prepare
    check: verify
    after: tidy
    shell: sh -u
    env: {MODE: quick}
    cpus: 2
    memory: 4G
    gpus: 1
    lock: db
    retries: 2
    timeout: 90s
    always: false
    keep: true
    cache: true
    ignore: "*.log"
    container: {build: env/Dockerfile, context: env}
    executor: slurm
    slurm: {partition: short}
    capture: {loss: 'Loss: (\S+)', port: {match: 'on (\d+)', all: false, stop: false}}
    param-defaults: {arg-template: "{name}={value}", arg-switch: false, arg-skip: false}
    params:
      epochs: 10
      rate: {default: 5, min: 0, max: 9, choices: [5], allow-other: true}
      size: {type: int, required: false, description: How many, affects-output: false}
      quiet: {arg-name: q, arg-template: "-{name}", arg-switch: true, arg-skip: false}
