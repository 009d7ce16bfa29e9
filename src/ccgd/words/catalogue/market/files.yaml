# Mistakes in the files of a market.
no_rows:
  - "{place}: there are no {what:@market.what} under the header"
  - "{place}: no hay {what:@market.what} bajo la cabecera"
unknown_column:
  - "{place}: ignored the unknown column {names}"
  - "{place}: se ha ignorado la columna desconocida {names}"
totals:
  - a row of totals would count as a unit; remove it
  - una fila de totales contaría como una unidad; quítela
negative: [cannot be negative, no puede ser negativo]
more_than_any_plant:
  - is more than any plant; put the unit in the header, as in (kW)
  - es más que cualquier instalación; ponga la unidad de medida en la cabecera, como en (kW)
whole:
  - must be a whole number from {least} to {most}
  - debe ser un número entero entre {least} y {most}
not_one_of: ["{value!r} is not one of {expected}", "{value!r} no es ninguno de {expected}"]
repeats: ["repeats row {row}", "repite la fila {row}"]
unknown_unit: ["{unit!r} is not among the units", "{unit!r} no figura entre las unidades"]
more_than: ["is more than {higher}, {value:decimal}", "supera {higher}, {value:decimal}"]
what.bids: [bids, ofertas]
what.units: [units, unidades]
what.programmes: [programmes, programas]
what.requirements: [requirements, requerimientos]
what.studies: [studies, estudios]
what.plants: [plants, instalaciones]
what.activations: [activations, activaciones]
replaced: [replaced by a later offer, sustituida por una oferta posterior]
wrong_sender:
  - not sent by the unit's participant, {participant}
  - no la envió el participante de la unidad, {participant}
covered:
  - the requirement was covered by blocks ahead of it
  - el requerimiento se cubrió con bloques anteriores
near_enough:
  - the allocation ended within {margin_pct:decimal} % short
  - la asignación terminó a menos de un {margin_pct:decimal} % del requerimiento
overshoots:
  - indivisible, and would overshoot by over {margin_pct:decimal} %
  - es indivisible, y excedería el requerimiento en más de un {margin_pct:decimal} %
nothing_required: [nothing is required, no hay requerimiento]
cut_to_fit: [cut to fit the requirement, recortado para ajustarse al requerimiento]
withdrawn: [its indivisible block was withdrawn, se retiró su bloque indivisible]
