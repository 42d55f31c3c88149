%YAML 1.1
---
creates: data/a b.txt
depends: [in.csv, "src/it's.py", /home/study/x, ../y/]
n: 00420
v: 1.10
on: no
ignore: ["*.log", "tmp/", "a/{b,c}/**"]
command:
  - python {{depends[:2]|join(' ')}} {{n + 1}} {{'%05.2f'|format(v)}} > "{{creates}}"
  - |
    cat <<'EOF' > `echo {{creates.replace('.txt', '.png')}}`
    {{n}} $((1 + 2))
    EOF
    case $x in a) echo "$(ls '{{creates}}')" ${y:-{{creates}}};; esac # done
...
---
{creates: b, always: yes, m: {k: [1, ~, "\u00e9\n"]}, command: "echo {{m.k|tojson}} {{m|dictsort}}"}
---
