# Signals, clocks, and what is found of an order. Each is in English, then in Spanish.
as_is: ['{text}', '{text}']
verdict: ['Result: {state}', 'Resultado: {state}']
verdict_of_rehearsal: ['Result of the rehearsal: {state}', 'Resultado del ensayo: {state}']
order_text: ['{signal} = {value:,}', '{signal} = {value:,}']
signal_role_claim: [Role, Rol]
signal_srap_predisposition: [Predisposition, Predisposición]
signal_srap_fast: [Fast activation, Activación rápida]
signal_srap_medium: [Medium activation, Activación media]
signal_srap_slow: [Slow activation, Activación lenta]
signal_srad: [SRAD consigna, Consigna SRAD]
signal_p_limit: [Power limit, Límite de potencia]
signal_p_min: [Minimum limit, Límite mínimo]
signal_q_additional_generation: [Additional capacity to generate, Capacidad adicional a generar]
signal_q_additional_absorption: [Additional capacity to absorb, Capacidad adicional a absorber]
signal_p_limit_motive: [Motive of the limit, Motivo del límite]
signal_voltage_mode: [Voltage mode, Modalidad]
signal_u_setpoint: [U setpoint, Consigna U]
signal_q_setpoint: [Q setpoint, Consigna Q]
from_tag: [from its time tag, desde su marca de tiempo]
from_arrival:
- from its arrival at the CCGD, as it had no time tag
- desde su llegada al CCGD, pues no traía marca de tiempo
from_arrival_tag_ahead:
- from its arrival at the CCGD, as its time tag is later
- desde su llegada al CCGD, pues su marca de tiempo es posterior
from_arrival_tag_invalid:
- from its arrival at the CCGD, as its time tag was invalid
- desde su llegada al CCGD, pues su marca de tiempo era inválida
from_arrival_tag_stale:
- from its arrival at the CCGD, as its time tag is too old to be believed
- desde su llegada al CCGD, pues su marca de tiempo es demasiado antigua para ser creíble
from_arrival_tag_unknown:
- from its arrival at the CCGD; the journal does not say whether it had a time tag
- desde su llegada al CCGD; el diario no indica si traía marca de tiempo
from_end_of_test: [from the end of the test, desde el fin de la prueba]
doubt_frozen:
- The CCGD was frozen when it came, so it may have waited {s} s more.
- El CCGD estaba bloqueado cuando llegó, por lo que pudo esperar {s} s más.
events_lost:
- The journal lost some events of this time.
- El diario perdió algunos eventos de este intervalo.
clock_gps: [GPS, GPS]
clock_ptp: ['PTP, not known to be GPS', 'PTP, sin constancia de GPS']
clock_ntp: ['NTP, not GPS', 'NTP, no GPS']
clock_kernel: [disciplined by an unknown source, disciplinado por una fuente desconocida]
clock_none: [not synchronised, sin sincronizar]
clock_simulated: [simulated, simulado]
clock_declared: ['GPS by declaration, not measured', 'GPS según declaración, no medido']
clock_unknown: [nothing is known of it, sin información]
clock_stepped: [it jumped during the measurement, saltó durante la medida]
clock_bounded: ['{source}, ±{ms} ms', '{source}, ±{ms} ms']
doubt_own_clock:
- The CCGD's clock ({clock}) is not GPS to within {ms} ms.
- El reloj del CCGD ({clock}) no es GPS con error de {ms} ms o menos.
doubt_bastidor_clock:
- The bastidor's clock ({clock}) is not known to be GPS to within {ms} ms.
- No consta que el reloj del bastidor ({clock}) sea GPS con error de {ms} ms o menos.
doubt_before_arrival:
- The bastidor's time is before the order reached the CCGD, so a clock is wrong.
- 'La hora del bastidor es anterior a la llegada de la orden al CCGD: algún reloj es erróneo.'
doubt_margin:
- The margin is smaller than the clocks' error, {ms} ms.
- El margen es menor que el error de los relojes, {ms} ms.
doubt_stale_tag:
- The time tag is too old to be believed; from the arrival it was not late.
- La marca de tiempo es demasiado antigua para ser creíble; desde la llegada no hubo retraso.
doubt_upper_bound:
- That is only an upper bound, and the true time may be within the limit.
- Es solo una cota superior, y el tiempo real puede estar dentro del límite.
source_journal: [Journal of the gateway at the plant, Diario de la pasarela de la instalación]
source_recorder: [Recorder at the plant, Registrador de la instalación]
source_simulator: [Simulated recorder, Registrador simulado]
source_echo: [Time tag of the plant's echo, Marca de tiempo del eco de la instalación]
source_echo_arrival:
- 'Upper bound: echo received at the CCGD'
- 'Cota superior: eco recibido en el CCGD'
source_confirmation: ['Upper bound: confirmed at the CCGD', 'Cota superior: confirmada en el CCGD']
source_with_tag:
- '{source}. Tagged {tag_us} by an unverified clock'
- '{source}. Marcado {tag_us} por un reloj sin verificar'
source_refused: [Refused by the CCGD, Rechazada por el CCGD]
source_withheld: [Withheld in test mode, Retenida en modo de pruebas]
source_held: [Kept by the CCGD, Mantenida en el CCGD]
source_unrecorded: [Not in the bastidor's record, No figura en el registro del bastidor]
source_undelivered: [Not delivered, No entregada]
source_pending: [Not confirmed, Sin confirmar]
arrived:
- At the bastidor in {s} s {origin}; limit {limit} s.
- En el bastidor en {s} s {origin}; límite {limit} s.
arrived_at_most:
- At the bastidor in at most {s} s (an upper bound) {origin}; limit {limit} s.
- En el bastidor en {s} s como máximo (cota superior) {origin}; límite {limit} s.
arrival_refused: ['The CCGD refused it: {reason:foreign}.', 'El CCGD la rechazó: {reason:foreign}.']
arrival_withheld:
- Withheld in test mode, so it never reached the bastidor.
- 'Retenida en modo de pruebas: no llegó al bastidor.'
arrival_held:
- 'Kept by the CCGD: nothing had to be written to the plant.'
- 'Mantenida en el CCGD: no había nada que escribir en la instalación.'
arrival_unrecorded:
- The plant confirmed it, but the bastidor's record does not have it.
- La instalación la confirmó, pero no figura en el registro del bastidor.
arrival_undelivered:
- 'The plant did not confirm it in time: {reason:foreign}.'
- 'La instalación no la confirmó a tiempo: {reason:foreign}.'
arrival_pending: [The plant had not confirmed it., La instalación no la había confirmado.]
reduced:
- At or under {mw} MW in {s} s {origin}; limit {limit} s.
- Potencia de {mw} MW o menos a los {s} s {origin}; límite {limit} s.
so_far:
- 'That is so far: the activation still stands.'
- 'Esto es hasta ahora: la activación sigue vigente.'
stayed: [It stayed there., Se mantuvo en ese valor.]
rose:
- It rose again before its release, at {at_us}, up to {mw} MW.
- Volvió a subir antes de la desactivación, el {at_us}, hasta {mw} MW.
rose_around_order:
- It rose over its target from a reading that may be older than the order.
- Superó su objetivo desde una lectura que puede ser anterior a la orden.
power_gap:
- For {s} s there is no good power reading to rule out a rise.
- Durante {s} s no hay medida válida de potencia que descarte una subida.
no_power: [There is no good power reading., No hay medida válida de potencia.]
no_power_when_due:
- The readings do not show the power at the deadline.
- Las medidas no acreditan la potencia al vencer el plazo.
never_reduced:
- It did not reach its target, which was due in {limit} s; its lowest was {mw} MW.
- No alcanzó el objetivo, exigible en {limit} s; su mínimo fue {mw} MW.
released_early:
- It was released before the reduction was due.
- Se desactivó antes de que la reducción fuera exigible.
not_yet_due: [The reduction is not yet due., La reducción aún no es exigible.]
was_not_producing:
- The plant was not seen above its target before the order, so no reduction is shown.
- 'No consta que la instalación superase el objetivo antes de la orden: no se acredita
  reducción.'
