# The sentences of the evidence. Each is in English, then in Spanish.
title_srap: [SRAP habilitación test, Prueba de habilitación del SRAP]
title_voltage: [Voltage control habilitación test, Prueba de habilitación del control de tensión]
title_srad: [SRAD signal test, Prueba de señales del SRAD]
procedure_srap: ['P.O. 3.11, annex I', 'P.O. 3.11, anexo I']
procedure_voltage: ['P.O. 7.4, §6.2 and §8', 'P.O. 7.4, apartados 6.2 y 8']
procedure_srad: ['P.O. 7.5, §5 d and §8', 'P.O. 7.5, apartados 5 d) y 8']
step_counts:
- 'Steps passed: {pass}. In breach: {fail}. Not shown: {not_shown}. Not judged: {skipped}.'
- 'Pasos que cumplen: {pass}. Que incumplen: {fail}. No demostrados: {not_shown}. No evaluados:
  {skipped}.'
finding: ['{step} — {state}. {detail}', '{step} — {state}. {detail}']
caution_upper_bound:
- Times at the bastidor are upper bounds, measured at the CCGD. Annex I also asks for
  the bastidor's own record, which is not attached.
- Las horas en el bastidor son cotas superiores, medidas en el CCGD. El anexo I pide además
  el registro del propio bastidor, que no se adjunta.
caution_withheld:
- The plant cannot tell a test from a real order, so the CCGD withheld its activations.
- La instalación no distingue una prueba de una orden real, y el CCGD retuvo sus activaciones.
caution_production:
- The plant's power fell to its target during a test activation.
- La potencia de la instalación bajó a su objetivo durante una activación de prueba.
caution_recorder:
- Bastidor times come from a simulated recorder. For the real test, arrange for the plant
  to record each signal with GPS time.
- Las horas del bastidor proceden de un registrador simulado. Para la prueba real, acuerde
  que la instalación registre cada señal con hora GPS.
caution_fault: ['Simulated fault: {fault}.', 'Fallo simulado: {fault}.']
field_procedure: [Procedure, Procedimiento]
field_site: [Control centre (CCGD), Centro de control (CCGD)]
field_plants: [Plants, Instalaciones]
field_period: [Period, Periodo]
field_by: [Carried out by, Realizada por]
field_ccgd_clock: ['The CCGD''s clock, at worst', 'Reloj del CCGD, en el peor caso']
field_bastidor_clock: [The bastidor's clock, Reloj del bastidor]
field_bastidor_record: [The bastidor's record, Registro del bastidor]
field_declared_by: [Declared by, Declarado por]
field_extract: [Journal extract, Extracto del diario]
field_sha256: [SHA-256 of the signed lines, SHA-256 de las líneas firmadas]
field_key: [Signing key, Clave de firma]
field_issued: [Issued, Emitido]
field_program: [Program, Programa]
field_order: [Order, Orden]
field_origin: [Time runs from, Origen de tiempos]
field_rises: [Rises before release, Subidas antes de desactivar]
period: ['{from_us} to {to_us}, Madrid time', 'Del {from_us} al {to_us}, hora peninsular']
field_codes: [Identification, Identificación]
field_owner: [Owner, Titular]
plant_with_cups: ['{plant} (CUPS {cups})', '{plant} (CUPS {cups})']
code_cups: ['CUPS {code}', 'CUPS {code}']
code_physical_unit: ['physical unit {code}', 'unidad física {code}']
code_programming_unit: ['programming unit {code}', 'unidad de programación {code}']
code_pps: ['PPS {code}', 'PPS {code}']
code_group: ['group {code}', 'agrupación {code}']
code_power: ['maximum power {mw} MW', 'potencia máxima {mw} MW']
tag_invalid: [Invalid, Inválida]
tag_unrecorded: [Not on record, No consta]
signal_unknown: [An unknown signal, Señal desconocida]
extract_about: ['{file} ({count:,} events)', '{file} ({count:,} eventos)']
how_to_verify: [To check it on any machine, Comprobación en otro equipo]
bastidor_journal:
- '{file}, signed by key {key}. SHA-256 {sha}'
- '{file}, firmado con la clave {key}. SHA-256 {sha}'
bastidor_recorder: ['{file}, unsigned. SHA-256 {sha}', '{file}, sin firma. SHA-256 {sha}']
bastidor_ignored:
- '(Not recognised, and left unread: {names})'
- '(No reconocido, y no leído: {names})'
bastidor_simulator: [The simulated plant's recorder, Registrador de la instalación simulada]
section_proof: [Signed record, Registro firmado]
section_clocks: [Clocks, Relojes]
section_method: [Method, Método]
clock_rule:
- A time passes only if its clocks follow GPS to within {ms} ms, and its margin exceeds
  their errors together.
- Un tiempo solo cumple si sus relojes siguen al GPS con error de {ms} ms o menos
  y su margen supera la suma de sus errores.
gps_server_rule:
- The CCGD's clock followed the NTP server {server}, which the site declares to be a GPS
  receiver. The CCGD checked that it was at stratum 1; it cannot check the receiver itself.
- El reloj del CCGD seguía al servidor NTP {server}, declarado como receptor GPS en la
  configuración. El CCGD comprobó que estaba en estrato 1; no puede comprobar el receptor.
tag_rule:
- A command's time tag is by the sending centre's clock, which the CCGD cannot check.
  One later than the arrival is not used.
- La marca de tiempo de una orden procede del reloj del centro emisor, que el CCGD no
  puede comprobar. Si es posterior a la llegada, no se usa.
upper_bound_rule:
- An upper bound is the time at which the plant's answer came back to the CCGD, by the
  CCGD's clock. The device that answered had the signal before then.
- Una cota superior es la hora, según el reloj del CCGD, a la que volvió la respuesta
  de la instalación. El equipo que respondió tenía la señal antes.
method_srap:
- Each activation must reach the bastidor within its response time (annex I §2 b). Where
  a signal was sent more than once, the worst attempt counts. A plant is reduced when
  it is within {tolerance} % of its maximum power of the target, and stays there.
- Cada activación debe llegar al bastidor dentro de su tiempo de respuesta (anexo I §2
  b). Si una señal se envió varias veces, cuenta el peor intento. Una instalación ha reducido
  cuando dista del objetivo el {tolerance} % de su potencia máxima o menos, y se mantiene.
method_srad:
- The acknowledgement has the consigna's type and value. Only the operator can see that
  it arrived, so it is confirmed by phone. The reduction itself is not part of this test.
- La confirmación tiene el tipo y el valor de la consigna. Solo el OS puede ver que ha
  llegado, por lo que se comprueba por teléfono. La reducción no forma parte de esta prueba.
method_voltage:
- §6.2 requires a ramp on the setpoint, and a large step cannot both follow it and be
  done in two minutes. So the response time runs from when the ramped setpoint reaches
  90 % of the change, and the settling time from the ramp's end. The time from the order
  is given too. The settling band is ±5 % of the final Q, and never less than the narrow
  tolerance of annex 2. The peak is a share of the change.
- El apartado 6.2 exige una rampa en la consigna, y un escalón grande no puede seguirla
  y completarse en dos minutos. Por eso el tiempo de respuesta cuenta desde que la consigna
  en rampa alcanza el 90 % del cambio, y el de establecimiento desde el fin de la rampa.
  También se da el tiempo desde la orden. La banda de establecimiento es el ±5 % de la
  Q final, y nunca menor que la tolerancia estrecha del anexo 2. El pico se refiere al
  cambio.
method_verdicts:
- '“Not shown” means that the records prove neither compliance nor a breach. This report
  is the CCGD''s own reading: the system operator decides the result.'
- '«No demostrado» significa que los registros no prueban ni el cumplimiento ni el incumplimiento.
  Este informe es la lectura del CCGD: el resultado lo decide el operador del sistema
  (OS).'
method_rehearsal:
- This is a rehearsal on a private copy of the site. It tries the site's settings and
  the procedure, and says nothing of the real plant, links or clock.
- Esto es un ensayo sobre una copia privada de la configuración. Comprueba los ajustes
  y el procedimiento; no dice nada de la instalación, los enlaces ni el reloj reales.
method_accelerated:
- Simulated time ran {speed} times faster than the clock, and durations of Q are in simulated
  time. The ramps were also steepened, to Ru = {ru} and Rq = {rq} % a minute. A step of
  the grid's voltage was held to the times of a setpoint, and the capacity to the obligatory one.
- El tiempo simulado corrió {speed} veces más deprisa que el reloj, y las duraciones de
  Q están en tiempo simulado. Las rampas también se aceleraron, a Ru = {ru} y Rq = {rq}
  % por minuto. Al escalón de tensión de red se le aplicaron los tiempos de una consigna, y se
  probó solo la capacidad obligatoria.
signals_note:
- Time is from the time tag, or else from the arrival at the CCGD, to the bastidor. Margin
  is what was left of the response time.
- El tiempo va de la marca de tiempo, o en su defecto de la llegada al CCGD, al bastidor.
  El margen es lo que sobró del tiempo de respuesta.
setpoints_note:
- 'Capacity tested: {capacity} Mvar. Limits: response under {response} s, settling under
  {settling} s, peak under {peak} %. “To 90 %” is from the order; response and settling
  are from the ramped setpoint.'
- 'Capacidad probada: {capacity} Mvar. Límites: respuesta inferior a {response} s, establecimiento
  inferior a {settling} s, pico inferior al {peak} %. «Al 90 %» cuenta desde la orden;
  respuesta y establecimiento, desde la consigna en rampa.'
stage: [Stage, Escalón]
claim_made: [Claims it, Lo reclama]
claim_withdrawn: [Withdraws, Lo retira]
claim_refused: [Refused, Rechazada]
following: ['{position} ({centre})', '{position} ({centre})']
order_from: ['{order}, from {centre} ({id})', '{order}, desde {centre} ({id})']
origin_at: ['{at_us}: {origin}', '{at_us}: {origin}']
rise: ['At {at_us}, to {mw} MW, for {s} s.', 'El {at_us}, hasta {mw} MW, durante {s} s.']
and_more: ['And {count:,} more.', 'Y {count:,} más.']
no_rise: [None in the readings, Ninguna en las medidas]
still_stands: [It still stands, Sigue vigente]
event_link_up: [The link came up., Enlace establecido.]
event_link_down: ['The link went down: {detail}', 'Enlace caído: {detail}']
event_test_mode_began:
- '{by} set test mode until {until_us}.'
- '{by} activó el modo de pruebas hasta el {until_us}.'
event_test_mode_set: ['{by} set test mode.', '{by} activó el modo de pruebas.']
event_test_mode_ended: ['Test mode ended: {reason:foreign}', 'Fin del modo de pruebas: {reason:foreign}']
event_test_mode_ended_plainly: ['{by} ended test mode.', '{by} terminó el modo de pruebas.']
event_test_mode_expired_plainly: [Test mode expired., El modo de pruebas caducó.]
event_clock_changed: ['The clock changed: {clock}.', 'Cambio en el reloj: {clock}.']
event_clock_stepped: ['The clock jumped by {step_ms} ms.', 'El reloj saltó {step_ms} ms.']
event_gateway_started: [The gateway started., Arranque de la pasarela.]
event_gateway_stopped: [The gateway stopped., Parada de la pasarela.]
event_site_loaded: [The site's settings were loaded., Carga de la configuración.]
event_order_refused:
- 'Order from {centre} refused ({signal}): {reason:foreign}'
- 'Orden de {centre} rechazada ({signal}): {reason:foreign}'
event_order_overdue: ['Order overdue ({signal}): {reason:foreign}', 'Orden fuera de plazo ({signal}): {reason:foreign}']
event_gateway_frozen:
- The gateway stood still for {s} s from {from_us}, so orders may have waited unread.
- La pasarela estuvo bloqueada {s} s desde el {from_us}; pudo haber órdenes sin leer.
event_journal_damaged:
- The journal was found damaged, and a new one begun.
- El diario estaba dañado y se inició uno nuevo.
event_plant_verified:
- The plant was found reduced with no order on record, and counts as activated.
- La instalación se encontró reducida sin orden registrada y se considera activada.
event_presumption_ended:
- The plant no longer counts as activated for having been found reduced.
- La instalación deja de considerarse activada por haberse encontrado reducida.
event_doubt_stands:
- '{by} confirmed that the orders in doubt stand.'
- '{by} confirmó que las órdenes en duda siguen vigentes.'
event_doubt_release:
- '{by} stated that the orders in doubt do not stand, and had the plant released.'
- '{by} declaró que las órdenes en duda no están vigentes y mandó liberar la instalación.'
event_doubt_leave:
- '{by} stated that the orders in doubt do not stand, and left the plant as it was.'
- '{by} declaró que las órdenes en duda no están vigentes y dejó la instalación como estaba.'
event_own_limit:
- The plant has a limit of its own, of {mw} MW.
- La instalación tiene un límite propio de {mw} MW.
event_own_limit_ended:
- The plant no longer has that limit of its own.
- La instalación ya no tiene ese límite propio.
event_limit_unset:
- The plant's limit has read 0 since it was connected, and is taken as not yet set.
- El límite de la instalación marca 0 desde su conexión y se considera aún sin fijar.
event_other: ['Event “{kind}”; see the journal.', 'Evento «{kind}»; véase el diario.']
event_journal_gap: ['The journal lost {lost} events.', 'El diario perdió {lost} eventos.']
