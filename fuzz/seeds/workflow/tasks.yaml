jobs: auto
base: &base {size: 3, names: [b, a, !!str 1]}
command: >-
  {% macro twice(x, y=2) %}{{x * y}}{% endmacro %}
  {% set all = namespace(text='') %}
  {% for name in names|sort|map('upper') if name != 'c' %}
  {% set all.text = all.text ~ name.zfill(size) %}{{loop.index}}{{twice(name)}}
  {% else %}{% raw %}${#x}{% endraw %}{% endfor %}
  {{all.text.split('0')[-1]|default('z')|quote}} {{'{0:>4} {a}'.format(size // 2, a=creates)}}
  {{range(size)|batch(2)|list|length if size is odd else creates|raw}} {# note #}
tasks:
  - <<: *base
    creates: [one, "two/{{size ** 2}}"]
  - ? creates
    : three
    <<: [*base]
