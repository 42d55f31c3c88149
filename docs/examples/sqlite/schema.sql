CREATE TABLE stations (station INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE rain (station INTEGER REFERENCES stations, day TEXT, millimetres REAL);
