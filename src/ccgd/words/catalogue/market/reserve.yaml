# Additional upward reserve (P.O. 3.9).
no_limit: [no limit is known, no se conoce ningún límite]
available_power: [available power, potencia disponible]
security_limit: [security limit, limitación por seguridad]
maximum_power: [maximum power, potencia máxima]
over_its:
  - over its {name} of {ceiling_mw:decimal} MW
  - supera su {name}, de {ceiling_mw:decimal} MW
must_offer:
  - must offer up to its technical minimum in period {short}
  - debe ofertar hasta su mínimo técnico en estos periodos ({short})
exceptional_price:
  - "--exceptional needs the daily market's price"
  - "--exceptional necesita el precio del mercado diario"
period_ended_short:
  - period {period} ended short of the margin
  - el periodo {period} quedó por debajo del margen
needs.eligibility: [eligibility needs --units, los requisitos de participación necesitan --units]
needs.indivisible:
  - the size of an indivisible block needs --units
  - el tamaño de un bloque indivisible necesita --units
needs.programme:
  - with no --programme, every programme is zero
  - sin --programme, todos los programas son cero
needs.hot_start:
  - the start-up time needs hot_start_min in --units
  - el tiempo de arranque necesita hot_start_min en --units
needs.tie_break:
  - the tie-break by technology needs technology in --units
  - el desempate por tecnología necesita technology en --units
needs.limits:
  - unavailability and security limits need --programme
  - las indisponibilidades y las limitaciones por seguridad necesitan --programme
needs.exceptional:
  - making up a shortfall needs --exceptional
  - cubrir un déficit necesita --exceptional
not_thermal: [not a thermal unit, no es una unidad térmica]
not_qualified: [the unit is not qualified, la unidad no está habilitada]
offers_under:
  - can offer under {min_unit_mw:decimal} MW
  - puede ofertar menos de {min_unit_mw:decimal} MW
slow_start:
  - a hot start takes over {max_hot_start_min} minutes
  - el arranque en caliente tarda más de {max_hot_start_min} minutos
gives_reserve:
  - its programme already gives the system its reserve
  - su programa ya aporta su reserva al sistema
no_period: ["the day has no period {period}", "el día no tiene el periodo {period}"]
period_small_block:
  - period {period} has a block under {least:decimal} MW
  - el periodo {period} tiene un bloque de menos de {least:decimal} MW
period_over_price:
  - period {period} has a block over the maximum price
  - el periodo {period} tiene un bloque por encima del precio máximo
in_period: ["in period {period}, {text}", "en el periodo {period}, {text}"]
several_indivisible: [more than one block is indivisible, hay más de un bloque indivisible]
indivisible_not_cheapest:
  - the indivisible block is not cheaper than the rest
  - el bloque indivisible no es más barato que los demás
indivisible_too_large:
  - the indivisible block exceeds the {most_mw:decimal} MW to technical minimum
  - el bloque indivisible supera los {most_mw:decimal} MW que faltan hasta el mínimo técnico
