tasks:
  - creates: out/weather.sqlite
    description: An empty database
    depends: [schema.sql, {tool: sqlite3, match: '^3\.'}]
    command: sqlite3 -bail {{creates}} < {{depends}}

  - name: load-stations
    updates: out/weather.sqlite
    depends: data/stations.csv
    command: sqlite3 -bail {{updates}} '.import --csv --skip 1 {{depends}} stations'

  - name: load-rain
    updates: out/weather.sqlite
    depends: data/rain.csv
    command: sqlite3 -bail {{updates}} '.import --csv --skip 1 {{depends}} rain'

  - creates: out/totals.csv
    description: The rain at each station
    depends: [out/weather.sqlite, totals.sql]
    command: sqlite3 -bail -readonly -separator , {{depends[0]}} < {{depends[1]}} > {{creates}}
