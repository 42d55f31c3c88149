SELECT name, sum(millimetres) AS total
FROM stations JOIN rain USING (station)
GROUP BY name
ORDER BY total DESC;
