# Technical constraints (P.O. 3.2).
wrong_breakdown:
  - its programming unit's breakdown is wrong
  - el desglose de su unidad de programación es incorrecto
under_minimum:
  - its programme is under its technical minimum
  - su programa está por debajo de su mínimo técnico
priority: ["dispatch priority {number}", "prioridad de despacho {number}"]
participants_order: [", in its participant's order", ", en el orden de su participante"]
to_minimum: [", down to its minimum", ", hasta su mínimo"]
in_full: [", in full", ", por completo"]
pro_rata: [", pro rata", ", a prorrata"]
stopped: ["stopped, in the order of bids to reduce", "parada, por orden de las ofertas a bajar"]
pumping: [pumping, bombeo]
many_stopped:
  - >-
    --units: {count} stopped units could relieve the constraint; give a factor of 0 to all but the
    likeliest {most}
  - >-
    --units: {count} unidades paradas podrían aliviar la restricción; dé un factor de 0 a todas
    salvo a las {most} más probables
reduced: [its programme was reduced, se redujo su programa]
srap_sheds: [more would raise what SRAP sheds, más potencia aumentaría la que reduce el SRAP]
share_of_spare: [its share of the zone's spare capacity, su parte del margen de la zona]
for_security: [required for security, necesario por seguridad]
raised: [its programme was raised, se incrementó su programa]
constraint_back: [less would bring the constraint back, con menos reaparecería la restricción]
downward_short: [downward reserve is short, falta reserva a bajar]
upward_short: [upward reserve is short, falta reserva a subir]
period: ["period {period}", "el periodo {period}"]
keeps_excess:
  - "{where} keeps an excess of {left:decimal} MW: {text}"
  - "{where} mantiene un exceso de {left:decimal} MW: {text}"
unbalanced:
  - "{where} is {mwh:decimal} MWh out of balance: no listed unit has room"
  - "{where} queda descuadrado en {mwh:decimal} MWh: ninguna unidad de la lista tiene margen"
needs.factor:
  - with no factor in --units, every unit's is 1
  - sin factor en --units, el de cada unidad es 1
needs.technology:
  - priority needs technology in --units
  - la prioridad necesita technology en --units
needs.min_mw:
  - technical minima need min_mw in --units
  - los mínimos técnicos necesitan min_mw en --units
needs.srap: [predisposition needs srap in --units, la predisposición necesita srap en --units]
needs.srap_max:
  - the most that may be predisposed needs srap_max_mw in --study
  - el máximo que puede predisponerse necesita srap_max_mw en --study
needs.predisposed:
  - with no predisposed_h in --units, turns start level
  - sin predisposed_h en --units, los turnos empiezan igualados
needs.max_mw:
  - with no max_mw in --units, the first in merit takes all spare capacity
  - sin max_mw en --units, la primera por orden de mérito se lleva todo el margen
needs.bids:
  - rebalancing, and choosing by price, need --bids
  - el reequilibrio, y la elección por precio, necesitan --bids
needs.output:
  - holding units to their programme needs output_mw in --units
  - limitar las unidades a su programa necesita output_mw en --units
needs.prices:
  - some prices need market_price in --study, and last_month_price if it is negative
  - algunos precios necesitan market_price en --study, y last_month_price si es negativo
not_in_period: [not among this period's units, no figura entre las unidades de este periodo]
needs_excess:
  - needs excess_mw, contingency_excess_mw or both
  - necesita excess_mw, contingency_excess_mw o ambos
under: ["must be under {most}", "debe ser menor de {most}"]
factor_needed:
  - "a value is needed here: 0 for a unit outside the zone"
  - "aquí hace falta un valor: 0 para una unidad ajena a la zona"
no_programme:
  - "{path}: no unit has a programme for period {period}"
  - "{path}: ninguna unidad tiene programa en el periodo {period}"
negative_unless_pumping:
  - cannot be negative, unless the technology is pumping
  - no puede ser negativo, salvo que la tecnología sea el bombeo
over_max_mw: ["is more than max_mw, {max_mw:decimal}", "supera max_mw, {max_mw:decimal}"]
pumping_minimum:
  - a pumping unit's cannot be more than its programme
  - el de una unidad de bombeo no puede superar su programa
factor_range:
  - "must be from -1 to 1: write 85 % as 0.85"
  - "debe estar entre -1 y 1: escriba el 85 % como 0,85"
factor_sign:
  - "its sign is not that of factor, which is 1 unless given: study the two cases apart"
  - "su signo no es el de factor, que vale 1 si no se indica: estudie los dos casos por separado"
not_positive: [must be more than zero, debe ser mayor que cero]
unneeded_in_real_time:
  - not needed for the zone; real time has no rebalancing
  - no hace falta para la zona; en tiempo real no hay reequilibrio
unneeded:
  - needed neither for the zone nor for the balance
  - no hace falta ni para la zona ni para el reequilibrio
not_apt: [the unit is not apt for rebalancing, la unidad no es apta para el reequilibrio]
at_limit: [the unit is at its security limit, la unidad está en su limitación por seguridad]
at_full_power: [the unit is at full power, la unidad está a plena potencia]
at_zero: [the unit is at zero, la unidad está a cero]
study_requires: [the study requires it, lo exige el estudio]
base_case: [base case, caso base]
least_cost: ["{why}: at least cost", "{why}: al mínimo coste"]
over_programme: [it was producing over its programme, estaba produciendo por encima de su programa]
contingency_no_srap: ["contingency, no SRAP", "contingencia, sin SRAP"]
beyond_srap: ["contingency, beyond SRAP's maximum", "contingencia, por encima del máximo del SRAP"]
nothing_more: [nothing more can be curtailed or raised, no se puede reducir ni incrementar nada más]
by_rounding:
  - left by rounding the pro rata programmes
  - resto del redondeo de los programas a prorrata
contingency: [contingency, contingencia]
