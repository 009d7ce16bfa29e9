# Reports on activations. Each is in English, then in Spanish.
title_activation: ['Report on an {service} activation', 'Informe de activación del {service}']
title_period: [Report on SRAP and SRAD activations, Informe de activaciones del SRAP y del SRAD]
all_plants: [All plants and programming units, Todas las instalaciones y unidades de programación]
activations_note:
- A delivery time is an upper bound unless the table of signals gives another source for
  it.
- El tiempo de entrega es una cota superior, salvo que el registro de señales indique
  otro origen.
nature_real: [Real, Real]
nature_test: [Test, Prueba]
nature_refused: [Refused, Rechazada]
activation_counts:
- 'Real activations: {real}. In tests: {test}. Refused: {refused}.'
- 'Activaciones reales: {real}. De prueba: {test}. Rechazadas: {refused}.'
activation_heading: ['{plant}: {signal}, {at_us}', '{plant} · {signal}, {at_us}']
now_called: ['{then} (now {now})', '{then} (ahora {now})']
activation_finding: ['{heading} — {state}.', '{heading} — {state}.']
field_delivery: [Delivery to the plant, Entrega a la instalación]
delivered_in: ['{s} s. {source}', '{s} s. {source}']
flagged: ['It was obeyed although {flags:foreign}.', 'Se obedeció con esta salvedad: {flags:foreign}.']
test_activation:
- It came during a test, so no reduction was asked of the plant.
- Llegó durante una prueba, por lo que no se pedía reducción a la instalación.
test_outlasted:
- It came in test mode, and still stood when that ended at {at_us}, so it was then carried
  out.
- Llegó en modo de pruebas y seguía activa cuando este terminó, el {at_us}, por lo que
  entonces se ejecutó.
shed:
- It had shed its {mw} MW in {s} s {origin}; limit {limit} s.
- Había reducido sus {mw} MW en {s} s {origin}; límite {limit} s.
not_shed:
- The readings do not show the assigned power shed and held.
- Las medidas no muestran la potencia asignada reducida y mantenida.
unmet: ['Energy not delivered: {mwh} MWh.', 'Energía no entregada: {mwh} MWh.']
energy_unknown:
- Good readings do not cover every quarter of an hour.
- Las medidas válidas no cubren todos los cuartos de hora.
outside_service:
- It came outside the unit's service hours.
- Llegó fuera de las horas de servicio de la unidad.
generation_lost:
- 'Associated output lost: {mwh} MWh.'
- 'Generación asociada perdida: {mwh} MWh.'
generation_unknown:
- Good readings do not cover the associated plants.
- Las medidas válidas no cubren las instalaciones asociadas.
sent_sooner:
- It may have been sent sooner than the CCGD can tell.
- Pudo enviarse antes de lo que consta en el CCGD.
read_late:
- The gateway was overloaded, and its readings came late.
- La pasarela estaba sobrecargada y sus lecturas llegaron con retraso.
so_far_srad:
- 'That is so far: its last quarter of an hour has not ended.'
- 'Esto es hasta ahora: su último cuarto de hora no ha concluido.'
consequence_nothing_due: [None., Ninguna.]
consequence_pass: [No breach is found., No se aprecia incumplimiento.]
consequence_not_shown:
- These records neither prove nor rule out a breach. Ask the plant for its own.
- Estos registros no prueban ni descartan un incumplimiento. Pida a la instalación los
  suyos.
consequence_test:
- None, if the test was agreed with the operator.
- Ninguna, si la prueba se acordó con el OS.
consequence_refused:
- It was not carried out. If the operator meant it, it may count as a breach.
- No se ejecutó. Si el OS la emitió a propósito, puede considerarse un incumplimiento.
consequence_srap:
- 'A breach under P.O. 3.11 §6 {letter}: the plant is disqualified for {months} months
  from the operator''s notice. To requalify it must repeat the tests of annex I, and make
  a real fast reduction.'
- 'Incumplimiento según el apartado 6 {letter}) del P.O. 3.11: la instalación queda deshabilitada
  {months} meses desde la comunicación del OS. Para habilitarse de nuevo debe repetir
  las pruebas del anexo I y hacer una reducción real con respuesta rápida.'
consequence_joint:
- 'That applies to all of the physical unit {unit}: {plants}.'
- 'Se aplica a toda la unidad física {unit}: {plants}.'
consequence_srad:
- A failed activation under P.O. 7.5 §9 b. Energy not delivered is penalised, and repeated
  failures can disqualify the unit (§10 b iii).
- Activación incumplida según el apartado 9 b) del P.O. 7.5. La energía no entregada se
  penaliza, y la reiteración puede inhabilitar la unidad (apartado 10 b iii).
method_srap_activation:
- 'SRAP: a plant is reduced when it is within {tolerance} % of its maximum power of the
  target, and stays there until it is released. Its power is as read at the CCGD, so the
  true time is no longer than the one given. An activation that still stands is judged
  up to the time of this report.'
- 'SRAP: una instalación ha reducido cuando dista del objetivo el {tolerance} % de su
  potencia máxima o menos, y se mantiene hasta la desactivación. La potencia es la leída
  en el CCGD, por lo que el tiempo real no supera el indicado. Una activación que sigue
  vigente se evalúa hasta la emisión de este informe.'
method_srad_activation:
- 'SRAD: the unit''s consumption, raised by its losses, is compared with its mean just
  before the consigna, at the deadline and in each quarter of an hour that has ended.
  The operator settles against the unit''s programme, which this report does not use.'
- 'SRAD: el consumo de la unidad, elevado a barras de central, se compara con su media
  justo antes de la consigna, al vencer el plazo y en cada cuarto de hora concluido. El
  OS liquida respecto al programa de la unidad, que este informe no utiliza.'
