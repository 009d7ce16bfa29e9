# The auction of SRAD (P.O. 7.5).
over_maximum_price:
  - over the maximum price of {max_price:decimal} €/MW
  - supera el precio máximo de {max_price:decimal} €/MW
over_budget: [it would exceed the budget, excedería el presupuesto]
two_participants:
  - "{name!r} is given more than one participant"
  - "{name!r} tiene más de un participante"
requirement_lowered:
  - >-
    valid offers must exceed the requirement by {competition_pct:decimal} %, so it was lowered to
    {requirement_mw:decimal} MW
  - >-
    las ofertas válidas deben superar el requerimiento en un {competition_pct:decimal} %, así que se
    ha reducido a {requirement_mw:decimal} MW
ended_short:
  - the allocation ended more than {margin_pct:decimal} % short
  - la asignación quedó más de un {margin_pct:decimal} % por debajo del requerimiento
needs.enabled_power:
  - eligibility and enabled power need --units
  - los requisitos y la potencia habilitada necesitan --units
needs.contracted:
  - the size of physical units needs contracted_mw in --units
  - el tamaño de las unidades físicas necesita contracted_mw en --units
needs.first_day:
  - whole MW until 2026 needs --first-day
  - la regla de MW enteros hasta 2026 necesita --first-day
needs.qualified_on:
  - the notice of qualification needs --closes, and qualified_on in --units
  - la antelación de la habilitación necesita --closes, y qualified_on en --units
needs.closes:
  - the deadline needs --closes, and received in --bids
  - la hora de cierre necesita --closes, y received en --bids
needs.participant:
  - the sender's check needs participant in --bids and --units
  - comprobar el remitente necesita participant en --bids y en --units
needs.max_price: [the price cap needs --max-price, el precio máximo necesita --max-price]
needs.budget: [the budget cap needs --budget, el tope de presupuesto necesita --budget]
no_unit_left:
  - "no unit is left: each gives its power once a day"
  - "no queda ninguna unidad: cada una entrega su potencia una vez al día"
outside_delivery: [outside the delivery period, fuera del periodo de prestación]
after_closing: [received after the auction closed, recibida tras el cierre de la subasta]
not_among_qualified: [not among the qualified units, no figura entre las unidades habilitadas]
other_services:
  - the unit takes part in constraints or standard balancing
  - la unidad participa en restricciones técnicas o en servicios de balance estándar
too_small:
  - can offer only {power_mw:decimal} MW, under {least:decimal} MW
  - solo puede ofertar {power_mw:decimal} MW, menos de {least:decimal} MW
qualified_late: ["qualified after {last_day}", "habilitada después del {last_day}"]
over_enabled:
  - the offer exceeds the unit's enabled {power_mw:decimal} MW
  - la oferta supera los {power_mw:decimal} MW habilitados de la unidad
too_many_blocks:
  - the offer has more than {max_blocks} blocks
  - la oferta tiene más de {max_blocks} bloques
block:
  - the block of {quantity:decimal} MW at {price:decimal} €/MW
  - el bloque de {quantity:decimal} MW a {price:decimal} €/MW
block_small:
  - "{which} is under {min_block_mw:decimal} MW"
  - "{which} es menor de {min_block_mw:decimal} MW"
block_mw_step:
  - "{which} is not in steps of {step:decimal} MW"
  - "{which} no va en escalones de {step:decimal} MW"
block_price_step:
  - "{which} is not in steps of {price_step_eur:decimal} €"
  - "{which} no va en escalones de {price_step_eur:decimal} €"
block_indivisible:
  - "{which} is indivisible and over {most:decimal} MW"
  - "{which} es indivisible y supera los {most:decimal} MW"
block_twice: ["{which} appears twice", "{which} aparece dos veces"]
