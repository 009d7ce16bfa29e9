iccp.lines: ["lines: {up}/{all}", "líneas: {up}/{all}"]
iccp.lacks: ["lacks {count} points", "faltan {count} puntos"]
