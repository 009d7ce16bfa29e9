# The zonal market of reactive capacity (P.O. 7.4).
none_required:
  - no {direction:@market.direction} is required
  - no se requiere {direction:@market.direction}
not_worth_fixed: [not worth its fixed term, no compensa su término fijo]
limited_to_zero: [the unit is limited to 0 Mvar, la unidad está limitada a 0 Mvar]
not_worth_start: [not worth its fixed term and start, no compensa su término fijo y su arranque]
few_periods:
  - too few consecutive periods for a start
  - no hay suficientes periodos consecutivos para un arranque
short_notice:
  - too little notice, or too few periods left
  - el preaviso es insuficiente, o quedan pocos periodos
over_limit:
  - over the unit's limit of {limit:decimal} Mvar
  - supera el límite de la unidad, de {limit:decimal} Mvar
group_a_first:
  - dearer blocks of group A have priority
  - tienen prioridad bloques más caros del grupo A
covered_without:
  - the requirement is covered at least cost without it
  - el requerimiento se cubre al mínimo coste sin él
direction.generation: [generation, generación]
direction.absorption: [absorption, absorción]
not_solved:
  - "The least-cost allocation was not found: HiGHS says {cause!r}."
  - "No se ha encontrado la asignación de mínimo coste: HiGHS responde {cause!r}."
after_called: ["{minutes} minutes after --called", "{minutes} minutos después de --called"]
period_over:
  - "{requirements}: period {period} is over {notice}"
  - "{requirements}: el periodo {period} ya ha terminado {notice}"
mvar_short:
  - period {period} is {short_mvar:decimal} Mvar short
  - al periodo {period} le faltan {short_mvar:decimal} Mvar
needs.company:
  - with no company in --units, each competes alone
  - sin company en --units, cada unidad compite por separado
needs.kind:
  - fixed terms and start-ups need kind in --units
  - los términos fijos y los arranques necesitan kind en --units
needs.running:
  - with no --programme, thermal units count as stopped
  - sin --programme, las unidades térmicas cuentan como paradas
needs.group:
  - priority needs group in --bids and priority_mvar in --requirements
  - la prioridad necesita group en --bids y priority_mvar en --requirements
needs.minimum_run:
  - "the minimum run needs the operator's value: --set min_run_periods=N"
  - "el tiempo mínimo de funcionamiento necesita el valor del OS: --set min_run_periods=N"
needs.notice:
  - notice needs cold_notice_min and hot_notice_min in --units
  - el preaviso necesita cold_notice_min y hot_notice_min en --units
needs.limit_mvar:
  - reactive limits need limit_mvar in --programme
  - los límites de reactiva necesitan limit_mvar en --programme
needs.plants:
  - the breakdown by physical unit needs --plants
  - el desglose por unidad física necesita --plants
mvar_step:
  - must be in steps of {step_mvar:decimal} Mvar
  - debe ir en escalones de {step_mvar:decimal} Mvar
fixed_needs_units:
  - needs --units, to tell thermal units from hydro ones
  - necesita --units, para distinguir las unidades térmicas de las hidráulicas
by_default: [by default, por defecto]
as_declared: [as declared, según lo declarado]
by_default_instead:
  - "by default: {declared_mvar:decimal} Mvar were declared, not {mvar:decimal}"
  - "por defecto: se declararon {declared_mvar:decimal} Mvar, no {mvar:decimal}"
not_real_time:
  - not qualified for real-time setpoints
  - no está habilitada para consignas en tiempo real
not_transmission: [not connected to the transmission grid, no está conectada a la red de transporte]
unit_small:
  - the unit is under {min_unit_mw:decimal} MW
  - la unidad es de menos de {min_unit_mw:decimal} MW
both_groups: [the offer is in both priority groups, la oferta está en los dos grupos de prioridad]
many_blocks: ["it has more than {max_blocks} blocks", "tiene más de {max_blocks} bloques"]
offers_few_mvar:
  - it offers under {min_offer_mvar:decimal} Mvar
  - oferta menos de {min_offer_mvar:decimal} Mvar
indivisible: [a block is indivisible, hay un bloque indivisible]
block_mvar_step:
  - a block is not in steps of {step_mvar:decimal} Mvar
  - hay un bloque que no va en escalones de {step_mvar:decimal} Mvar
price_step:
  - a price is not in steps of {price_step_eur:decimal} €
  - hay un precio que no va en escalones de {price_step_eur:decimal} €
fixed_term:
  - it has a fixed term, which only thermal and hydro units may
  - tiene término fijo, que solo pueden tener las unidades térmicas e hidráulicas
two_fixed_terms:
  - one mode has two different fixed terms
  - un mismo modo tiene dos términos fijos distintos
pivotal:
  - "{company} is pivotal in period {periods}: the market may close"
  - "{company} es pivotal en estos periodos ({periods}): el mercado puede suspenderse"
