# The month's audit. Each is in English, then in Spanish.
title_audit: ['Audit of {month}', 'Auditoría de {month}']
month_of: ['{month} {year}', '{month} de {year}']
month_1: [January, enero]
month_2: [February, febrero]
month_3: [March, marzo]
month_4: [April, abril]
month_5: [May, mayo]
month_6: [June, junio]
month_7: [July, julio]
month_8: [August, agosto]
month_9: [September, septiembre]
month_10: [October, octubre]
month_11: [November, noviembre]
month_12: [December, diciembre]

subject_counts:
- 'In breach: {breach}. Not shown: {not_shown}. Passed: {pass}. Nothing due: {nothing_due}.'
- 'Incumplen: {breach}. Cumplimiento no demostrado: {not_shown}. Cumplen: {pass}. Nada exigible:
  {nothing_due}.'
disqualified_are:
- 'Liable to disqualification from SRAP: {names}.'
- 'Pueden quedar deshabilitadas para el SRAP: {names}.'
name_then: ['{name};', '{name};']
and_others: ['and {count:,} more', 'y {count:,} más']
month_has_gaps:
- The gateway's record lacks {duration} of the month, so no plant can pass it.
- Al registro de la pasarela le faltan {duration} del mes, por lo que ninguna instalación puede
  demostrar el cumplimiento del mes completo.
month_without_centre:
- For {duration} no centre was connected, so an order could not have come.
- Durante {duration} no hubo ningún centro del OS conectado, así que no pudo llegar ninguna orden.
chain_is_broken:
- 'The journal is not as the gateway left it, and none of this can be relied on: {reason:foreign}'
- 'El diario no está como lo dejó la pasarela, y nada de lo que sigue es fiable: {reason:foreign}'
finding_not_checked: ['{name}, {topic}. {remark}', '{name}, {topic}. {remark}']
money_is_partial:
- The amounts leave out what lacks a price or readings.
- Los importes no incluyen lo que carece de precio o de medidas.
field_disputed: [Penalties to dispute (€), Penalización reclamable (€)]
field_clock_sources: [The CCGD's clock, Reloj del CCGD]
section_issue: [Issue, Emisión]

table_results: [Results, Resultados]
results_note:
- '* Its amounts leave out what lacks a price or readings.'
- '* Sus importes no incluyen lo que carece de precio o de medidas.'
row_total: [Total, Total]
column_subject: [Plant or unit, Instalación o unidad]
column_kind: [Kind, Tipo]
column_cups: [CUPS, CUPS]
column_owner: [Owner, Titular]
column_zone: [Zone, Zona]
column_income_eur: [Income (€), Cobro (€)]
column_penalty_eur: [Penalty (€), Penalización (€)]
column_net_eur: [Net (€), Neto (€)]
column_partial: [Partial, Parcial]
column_hours: [Hours, Horas]
column_topic: [Matter, Concepto]
column_ground: [Why, Motivo]
column_remarks: [Remarks, Observaciones]
kind_plant: [Plant, Instalación]
kind_unit: [Programming unit, Unidad de programación]
kind_pps: [PPS, PPS]
kind_group: [Group, Agrupación]
topic_srap: [SRAP, SRAP]
topic_srad: [SRAD, SRAD]
topic_limits: [Limits, Límites]
topic_voltage: [Voltage, Tensión]
topic_connection: [Connection, Conexión]
topic_forwarding: [Forwarding, Reenvío]
topic_record: [Record, Registro]
topic_power_factor: [Power factor, Factor de potencia]
topic_meter: [Telemetry, Telemedida]
about_srap:
- Automatic power reduction, SRAP (P.O. 3.11)
- Reducción automática de potencia, SRAP (P.O. 3.11)
about_srad: ['Demand response, SRAD (P.O. 7.5)', 'Respuesta activa de la demanda, SRAD (P.O. 7.5)']
about_limits: [Power limits (P.O. 3.2), Limitaciones de potencia (P.O. 3.2)]
about_voltage: [Voltage control (P.O. 7.4), Control de tensión (P.O. 7.4)]
about_connection:
- Reactive energy of connection assets (P.O. 7.4 §10.5)
- Reactiva de las instalaciones de conexión (P.O. 7.4 §10.5)
about_forwarding: [Forwarding of orders, Reenvío de consignas]
about_record: [The month's record, Registro del mes]
record_whole: [Whole, Completo]
record_lacks: ['It lacks {duration} in all.', 'Faltan {duration} en total.']
record_to_come: [The month is not over., El mes no ha terminado.]
record_no_centre:
- For a time there was no link with any centre.
- Hubo periodos sin enlace con ningún centro del OS.
record_reconnections:
- No centre was connected at times, always for under a minute.
- Hubo ausencias de todos los centros del OS, siempre de menos de un minuto.
record_broken_chain: [The journal was altered., El diario está alterado.]

table_disputes: [What to dispute, Posibles reclamaciones]
no_disputes:
- The record gives no grounds to dispute anything.
- El registro no da motivos para reclamar.
no_gaps: [There are no gaps., No hay huecos.]
ground_refused:
- The CCGD refused the activation. Clear up with the operator whether it was meant.
- El CCGD rechazó la activación. Aclare con el OS si era una orden real.
ground_not_delivered:
- The order did not reach the plant in time. Find out who answers for the link.
- La orden no llegó a tiempo a la instalación. Determine quién responde del enlace.
ground_unproven:
- The record proves no breach, nor compliance. Ask the plant for its own.
- El registro no prueba ni descarta el incumplimiento. Pida el suyo a la instalación.
ground_bad_readings:
- Missing or bad readings count against it. The plant's own records may clear it.
- Cuentan en contra medidas ausentes o inválidas. El registro de la instalación puede rebatirlo.
ground_daily_payment:
- The month's daily payment is left out only for want of readings. The plant's may prove it.
- El cobro diario del mes se omite solo por falta de medidas. Las de la instalación pueden
  acreditarlo.
ground_meter_differs:
- The telemetry disagrees with the meter.
- La telemedida no coincide con el contador.
audit_activations_note:
- A delivery time is an upper bound. “ccgd report” gives each activation's signed evidence.
- El tiempo de entrega es una cota superior. «ccgd report» emite la evidencia firmada de cada
  activación.

table_meters: [Telemetry and meters, Telemedida y contadores]
table_metered: [Telemetry by the hour, Telemedida por horas]
table_differing:
- Hours in which telemetry and meter differ
- Horas en que difieren telemedida y contador
column_compared: [Hours compared, Horas comparadas]
column_telemetry_mwh: [Telemetry (MWh), Telemedida (MWh)]
column_meter_mwh: [Meter (MWh), Contador (MWh)]
column_difference_mwh: [Difference (MWh), Diferencia (MWh)]
column_differing: [Hours that differ, Horas que difieren]
column_held_s: [No reading (s), Sin medida (s)]
column_estimated: [Meter estimated, Lectura estimada]
column_differs: [Differs, Difiere]
meter_no_cups: [The site gives no CUPS., Sin CUPS en la configuración.]
meter_lacking: [No curve for this month., Sin curva de este mes.]
meter_shared: ['One meter for {plants}.', 'Contador común a {plants}.']
meters_unused:
- 'Meter curves that belong to no plant: {count:,} ({codes}).'
- 'Curvas de contador que no son de ninguna instalación: {count:,} ({codes}).'
commitments_unused:
- 'Commitments that belong to no plant or unit: {names}.'
- 'Asignaciones que no son de ninguna instalación ni unidad: {names}.'

table_verdicts: [Results by service, Resultado por servicio]
table_of_topic: ['{topic} · {table}', '{topic} · {table}']
table_amiss: ['{table} in breach or not shown', '{table} incumplidas o no demostradas']
figure: ['{name}: {value:,}.', '{name}: {value:,}.']
not_checked: ['It could not be checked: {reason:foreign}', 'No se ha podido comprobar: {reason:foreign}']
judged_with:
- It is judged and paid as part of {name}.
- Se evalúa y se liquida como parte de {name}.
gateway_has_gaps: [The gateway's record has gaps., El registro de la pasarela tiene huecos.]
k_is_partial:
- Earlier hours of the service period are not on record, so K may be higher than shown.
- No constan horas anteriores del periodo de servicio, por lo que K puede ser mayor.
has_left: [It is no longer in the site., Ya no figura en la configuración.]
is_disqualified:
- It is liable to disqualification from SRAP, for a breach of its own or of its physical unit
  (P.O. 3.11 §6).
- Puede quedar deshabilitada para el SRAP por un incumplimiento propio o de su unidad física
  (apartado 6 del P.O. 3.11).

method_audit:
- Each result is that of “ccgd check” or “ccgd activations” for the same month, and a plant's
  is the worst of them. A month that is not wholly on record is no pass. “ccgd check” also
  gives the samples of each failed hour.
- Cada resultado es el de «ccgd check» o «ccgd activations» para el mismo mes, y el de una
  instalación es el peor de ellos. Si el registro del mes no está completo, el cumplimiento
  no queda demostrado. «ccgd check» da además las muestras de cada hora fallida.
method_money:
- The amounts are those of voltage control and SRAD, as the gateway's record gives them. They
  are not the operator's settlement. SRAP and power limits have no amount here.
- Los importes son los del control de tensión y del SRAD, según el registro de la pasarela.
  No son la liquidación del operador del sistema. El SRAP y las limitaciones no llevan importe.
method_disputes:
- Something is listed for dispute when it rests on missing or bad readings, on an order that
  was refused or not delivered, or on telemetry that the meter contradicts.
- Se señala como posible reclamación lo que depende de medidas ausentes o inválidas, de una
  orden rechazada o no entregada, o de una telemedida que el contador contradice.
method_meters:
- Telemetered power is integrated by the hour, with the last good value held over gaps (P.O.
  9 §8). An hour differs when it is further from the meter's net energy than {percent} % of an
  hour at maximum power. Consumption is negative. This comparison changes no result.
- La potencia telemedida se integra por horas, manteniendo el último valor válido en los huecos
  (apartado 8 del P.O. 9). Una hora difiere si se aparta de la energía neta del contador más
  del {percent} % de una hora a potencia máxima. El consumo es negativo. Esta comparación no
  altera ningún resultado.
