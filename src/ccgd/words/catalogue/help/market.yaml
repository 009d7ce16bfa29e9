# `ccgd market`.
about:
  market:
    - Check a bid, see what it would win, and prepare its rehearsal.
    - Comprueba una oferta, calcula qué se le asignaría y prepara su ensayo.
  market examples:
    - Copy example files for all four procedures.
    - Copia ficheros de ejemplo de los cuatro procedimientos.
  market srad:
    - The demand response auction, and its activation by turns (P.O. 7.5).
    - La subasta del SRAD, y su activación por turnos (P.O. 7.5).
  market reserve:
    - Additional upward reserve (P.O. 3.9), which may no longer be in use.
    - Reserva de potencia adicional a subir (P.O. 3.9), que puede estar ya en desuso.
  market reactive:
    - One zone's market for additional reactive capacity (P.O. 7.4 §7).
    - El mercado zonal de capacidad reactiva adicional (P.O. 7.4 §7).
  market constraints:
    - Curtailment, predisposition, limits and redispatch in a congested zone (P.O. 3.2).
    - Reducciones, predisposición, límites y redespachos en una zona congestionada (P.O. 3.2).
market:
  DIR: [Where to put them., Dónde dejarlos.]
  --day: [The delivery day; tomorrow unless given., "El día de entrega; si no se indica, mañana."]
  --max-price: [The maximum price., El precio máximo.]
  --set: [Change a regulatory parameter., Cambia un parámetro regulatorio.]
  --out: [Also write the result to this .xlsx., Escribe además el resultado en este .xlsx.]
  --commitments:
    - Write the commitments, for `ccgd check`.
    - Escribe las asignaciones, para `ccgd check`.
  --script:
    - Write the orders, for `ccgd simulate operator`.
    - Escribe las órdenes, para `ccgd simulate operator`.
  --site:
    - Keep only this site's units in those files.
    - Deja en esos ficheros solo las unidades de esta configuración.
market srad:
  --bids:
    - "Blocks: unit, mw, price, divisible (yes or no)."
    - "Bloques: unit, mw, price, divisible (sí o no)."
  --requirement: [The published requirement., El requerimiento publicado.]
  --units: ["Installations: unit, minimum_mw.", "Instalaciones: unit, minimum_mw."]
  --first-day: [The first day of delivery., El primer día de entrega.]
  --last-day: [The last day of delivery., El último día de entrega.]
  --hours:
    - Hours of service; all unless given.
    - Las horas de prestación; si no se indican, todas.
  --closes: [The deadline for bids., El cierre de la recepción de ofertas.]
  --budget: [For the whole period., El presupuesto de todo el periodo.]
  --activations: ["Shortages of reserve: time, mw.", "Déficits de reserva: time, mw."]
market reserve:
  --bids:
    - "Blocks: unit, period, mw, price, divisible."
    - "Bloques: unit, period, mw, price, divisible."
  --requirements: ["What is required: period, mw.", "Requerimientos: period, mw."]
  --units: ["Thermal units: unit, min_mw, max_mw.", "Grupos térmicos: unit, min_mw, max_mw."]
  --programme: ["The PDVP: unit, period, programme_mw.", "El PDVP: unit, period, programme_mw."]
  --exceptional:
    - Make up a shortfall at the exceptional price.
    - Cubre el déficit al precio del mecanismo excepcional.
market reactive:
  --bids:
    - "Blocks: unit, period, direction, group, mvar, price."
    - "Bloques: unit, period, direction, group, mvar, price."
  --requirements:
    - "What is required: period, direction, mvar."
    - "Requerimientos: period, direction, mvar."
  --units:
    - "Programming units: unit, kind, max_mw."
    - "Unidades de programación: unit, kind, max_mw."
  --programme: ["What runs: unit, period, mode.", "Qué está acoplado: unit, period, mode."]
  --plants: ["Physical units: unit, plant, max_mw.", "Unidades físicas: unit, plant, max_mw."]
  --called:
    - Hold a real-time session, called at this time.
    - Celebra una sesión en tiempo real, convocada en este momento.
market constraints:
  --study: ["The grid study: period, excess_mw.", "El estudio de red: period, excess_mw."]
  --units:
    - "Units: unit, programme_mw, factor, technology."
    - "Unidades: unit, programme_mw, factor, technology."
  --bids: ["Blocks: unit, direction, mwh, price.", "Bloques: unit, direction, mwh, price."]
  --real-time:
    - Follow §7.1. The day is today unless given.
    - Aplica el §7.1. El día es hoy, si no se indica otro.
