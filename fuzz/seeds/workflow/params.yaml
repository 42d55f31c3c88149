params: {n: {default: 1, type: int, min: 0}}
profiles: {test: {paths: {a.csv: in/a.csv}, params: {n: 3}}}
tasks:
  - name: a
    params: {x: [1, b], y: {arg-switch: true, affects-output: false}, z: {choices: [p, q]}}
    param-defaults: {arg-template: "-{name}={value}"}
    capture: [{x: {match: 'loss=(\value)', all: true}}, '(\key)=(\value)']
    command: echo {{args}} {{n + 1}} {{params.x}} {{profile}}
  - creates: b
    depends: a
    env: {N: "{{values.a.n * n}}"}
    command: echo {% for k, v in values.a.items() %}{{k}} "{{v}}" {% endfor %}
