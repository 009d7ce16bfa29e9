iccp.lines: ["ICCP lines: {up} of {all}", "líneas ICCP: {up} de {all}"]
iccp.lacks: ["order points that {name} lacks: {count}", "puntos de orden que faltan en {name}: {count}"]
