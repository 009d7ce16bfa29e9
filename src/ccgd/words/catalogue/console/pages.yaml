# The console's pages.
page.overview: [Overview, Resumen]
page.alarms: [Alarms, Alarmas]
page.qualification: [Qualification, Habilitación]
page.compliance: [Compliance, Cumplimiento]
session.read_only: [Read-only, Solo lectura]
session.leave: [Log out, Salir]
session.no_users:
  - This console is read-only. To act, add an operator with “ccgd user add”.
  - Consola de solo lectura. Para actuar, cree un operador con «ccgd user add».
session.viewer: [Only an operator can act., Solo puede actuar un usuario operador.]
role.viewer: [viewer, consulta]
role.operator: [operator, operador]
login.title: [Control centre console, Consola del centro de control]
login.name: [Name, Usuario]
login.password: [Password, Contraseña]
login.enter: [Log in, Entrar]
lost.short: [LOST, SIN CONEXIÓN]
lost.since:
  - "What you see is not current: it is from {time}, {span} ago."
  - "Lo que ve no es actual: es del {time}, hace {span}."
lost.retrying: [Trying again…, Reintentando…]
failure.gateway_lost: [The gateway does not answer., La pasarela no responde.]
failure.console_lost: [No connection to the gateway., Sin conexión con la pasarela.]
failure.closed:
  - The console is closed for want of users. See “ccgd status”.
  - "Consola cerrada: faltan sus usuarios. Vea «ccgd status»."
failure.wrong_host: [The console does not go by this name., La consola no atiende con este nombre.]
failure.login_needed: [The session has ended., La sesión ha terminado.]
failure.wrong_login: [Wrong name or password., Usuario o contraseña incorrectos.]
failure.throttled:
  - Too many attempts. Wait {seconds} s.
  - Demasiados intentos. Espere {seconds} s.
failure.csrf: [The page is out of date. Reload it., La página ha caducado. Recárguela.]
failure.forbidden: [Only an operator can act., Solo puede actuar un usuario operador.]
failure.read_only: [The console is read-only., La consola es de solo lectura.]
failure.refused: ["The gateway refused it:", "La pasarela lo ha rechazado:"]
failure.invalid: ["Something given is not valid:", "Hay un dato no válido:"]
failure.period: [The period must begin in the past., El periodo debe empezar en el pasado.]
failure.number: ["Type a number, such as 221.5.", "Escriba un número, como 221,5."]
failure.too_much: ["That is too much at once:", "Son demasiados datos de una vez:"]
failure.busy: [The console is busy., La consola está ocupada.]
failure.failed: [The query failed., La consulta ha fallado.]
failure.not_found: [There is no such thing., No existe.]
question.yes: [Confirm, Confirmar]
question.no: [Go back, Volver]
question.journalled:
  - It will be journalled under the name {name}.
  - Quedará en el diario a nombre de {name}.
time.shape: [yyyy-mm-dd hh:mm, dd/mm/aaaa hh:mm]
time.help:
  - Madrid time, such as 2026-03-31 14:05. In October's repeated hour, add CEST or CET.
  - Hora peninsular, como 31/03/2026 14:05. En la hora repetida de octubre, añada CEST o CET.
list.more: ["And {count} more.", "Y {count} más."]
list.all: [See all, Ver todas]
list.loading: [Searching…, Buscando…]
tile.role: [Centre obeyed, Centro con el rol]
tile.clock: [Clock, Reloj]
tile.links: [Plants answering, Instalaciones con enlace]
tile.power: [Measured generation, Generación medida]
tile.run: [Gateway running for, Pasarela en marcha]
centre.up: [connected, conectado]
centre.down: [down, sin enlace]
clock.bound: ["Error within {ms} ms", "Error máximo: {ms} ms"]
clock.unbounded: [Error unknown, Error desconocido]
links.all_up: [All answer, Todas responden]
links.down: ["{count} down", "{count} sin enlace"]
link.up: [Online, En línea]
link.down: [Link down, Sin enlace]
power.demand: ["Demand: {mw} MW", "Demanda: {mw} MW"]
power.unmeasured: ["{count} unmeasured", "{count} sin medida"]
run.events: ["{count} events", "{count} eventos"]
fleet.title: [Plants, Instalaciones]
fleet.search: [Find a plant, Buscar instalación]
fleet.none: [There are no plants yet, Aún no hay instalaciones]
fleet.none_hint:
  - Add them with “ccgd import”, and apply the change with “ccgd reload”.
  - Añádalas con «ccgd import» y aplique el cambio con «ccgd reload».
fleet.no_match: [No plant matches, Ninguna instalación coincide]
fleet.predisposed: [Predisposed, Predispuesta]
filter.all: [All, Todas]
filter.attention: [Attention, Atención]
filter.activated: [Activated, Activadas]
filter.limited: [Limited, Limitadas]
filter.down: [Down, Sin enlace]
filter.unacknowledged: [Unacknowledged, Sin reconocer]
column.name: [Plant, Instalación]
column.state: [State, Estado]
column.p: [P (MW), P (MW)]
column.load: [Load, Carga]
column.limit: [Limit, Límite]
column.q: [Q (Mvar), Q (Mvar)]
column.u: [U (kV), U (kV)]
column.voltage: [Setpoint, Consigna]
column.reduction: [SRAP / SRAD, SRAP / SRAD]
reading.bad: [Bad reading, Medida no válida]
activations.title: [Activations, Activaciones]
activations.none: [No activation stands, Ninguna activación vigente]
stage.sending: [Sending, Enviando]
stage.unconfirmed: [Unconfirmed, Sin confirmar]
stage.reducing: [Time left, Plazo restante]
stage.reduced: ["✓ Reduced", "✓ Reducida"]
stage.off_course: [Off course, No llega a tiempo]
stage.late: [Late, Fuera de plazo]
stage.unmeasured: [Unmeasured, Sin medida]
stage.test: [In test mode, En pruebas]
stage.by_unit: [Standing, Vigente]
service.srap: [SRAP, SRAP]
service.srad: [SRAD, SRAD]
service.limit: [Limit, Limitación]
service.voltage: [Voltage, Tensión]
plant.unknown: [The gateway has no such plant, La pasarela no tiene esta instalación]
plant.meter: [The PPS's meter, Medida del PPS]
measurement.p: [Active power, Potencia activa]
measurement.q: [Reactive power, Potencia reactiva]
measurement.u: [Voltage, Tensión]
plot.title: [Measurements, Medidas]
plot.measured: [Measured, Medida]
plot.setpoint: [Setpoint, Consigna]
plot.limit: [Limit, Límite]
plot.floor: [Minimum, Mínimo]
plot.band: [Activation, Activación]
plot.gap: [No good data, Sin dato válido]
plot.no_data: [No data, Sin datos]
tab.title: [Activity, Actividad]
tab.orders: [Orders, Órdenes]
tab.frames: [Frames, Tramas]
orders.standing: [Standing orders, Órdenes vigentes]
orders.none_stands: [No order stands, Ninguna orden vigente]
orders.none: [It has had no orders yet, Aún no ha recibido órdenes]
orders.story: [Timeline ›, Cronología ›]
after.sent: [Sent after, Enviada en]
after.confirmed: [Confirmed after, Confirmada en]
frames.none: [There are no recent frames, No hay tramas recientes]
frames.way: [Direction, Sentido]
frames.decoded: [Frame, Trama]
frames.bytes: [Bytes, Bytes]
frames.sent_true: ["→ Sent", "→ Enviada"]
frames.sent_false: ["← Received", "← Recibida"]
frames.paused_false: [Pause, Pausar]
frames.paused_true: [Resume, Reanudar]
test.off: ["Off: activations cut the power.", "Desactivado: las activaciones reducen la potencia."]
test.until: ["Until {time} ({by})", "Hasta el {time} ({by})"]
test.withheld: [The gateway withholds activations., La pasarela retiene las activaciones.]
test.forwarded:
  - Activations are forwarded, and the plant must not reduce.
  - Las activaciones se envían, y la instalación no debe reducir.
doubt.title: [Orders in doubt, Órdenes en duda]
doubt.found_activated:
  - "{signal} is on at the plant with no order on record."
  - "{signal} está activa en la instalación sin que conste la orden."
doubt.found_reduced:
  - Its limit is at {limit} with no order on record.
  - Su límite está en {limit} sin que conste la orden.
doubt.may_be_reduced:
  - Its limit cannot be read, and it shows no power.
  - Su límite no se puede leer y no se le mide potencia.
doubt.order_unverified:
  - "{signal}: {value} is on an old record, and is not seen at the plant."
  - "{signal}: {value} consta en un diario antiguo, y no se ve en la instalación."
doubt.unknown:
  - The journal cannot show whether it is activated.
  - El diario no basta para saber si está activada.
doubt.activated: [It counts as activated., Cuenta como activada.]
doubt.ask: [Ask the system operator first., Pregunte antes al operador del sistema.]
doubt.stands: [It stands, Sigue vigente]
doubt.stands_question:
  - What is in doubt at {plant} will be kept in force until the operator changes it.
  - Lo que está en duda en {plant} se mantendrá hasta que el operador del sistema lo cambie.
doubt.release: [Release, Liberar]
doubt.release_question:
  - "{plant} will be free to raise its power. If an activation did stand, that would be a breach."
  - "{plant} podrá subir su potencia. Si hubiera una activación vigente, sería un incumplimiento."
doubt.leave: [Leave as it is, Dejar como está]
doubt.leave_question:
  - >-
    What is in doubt at {plant} will cease to count. Only waiting and new orders will be written to
    it.
  - >-
    Lo que está en duda en {plant} dejará de contar. Solo se le escribirán las órdenes pendientes y
    las nuevas.
test.minutes: [Minutes, Minutos]
test.begin: [Begin test mode, Iniciar pruebas]
test.extend: [Extend, Prolongar]
test.end: [End test mode, Terminar pruebas]
test.begin_question:
  - For {minutes} min, no activation, not even a real one, will cut the power of {plant}.
  - Durante {minutes} min, ninguna activación, ni siquiera real, reducirá la potencia de {plant}.
test.end_question:
  - "{plant} will obey again. Any activation that stands will be carried out at once."
  - "{plant} volverá a obedecer. Si hay una activación vigente, se ejecutará de inmediato."
fixed.title: [Fixed setpoint, Consigna fija]
fixed.none: [None is waiting., Ninguna pendiente.]
fixed.waiting: ["{value} from {time} ({by})", "{value} desde el {time} ({by})"]
fixed.unit: [Unit, Unidad]
fixed.effective: ["Applies (empty: now)", "Aplicar (vacío: ahora)"]
fixed.notified: ["Notice came (empty: now)", "Aviso del OS (vacío: ahora)"]
fixed.now: [now, ahora]
fixed.enter: [Enter setpoint, Introducir consigna]
fixed.entered: [Entered., Introducida.]
fixed.cancel: [Cancel the waiting one, Anular la pendiente]
fixed.enter_question:
  - "{plant} will be given the setpoint {value}. It applies from: {when}."
  - "{plant} recibirá la consigna {value}. Entrada en vigor: {when}."
fixed.cancel_question:
  - The waiting setpoint will not be sent to {plant}.
  - La consigna pendiente no se enviará a {plant}.
tests.title: [Tests, Pruebas]
tests.none: [There are no qualification tests yet, Aún no hay pruebas de habilitación]
tests.hint:
  - Start one with “ccgd qualify”, and follow each step here.
  - Inicie una con «ccgd qualify» y siga aquí cada paso.
tests.running: [Running, En curso]
tests.interrupted: [Interrupted, Interrumpida]
tests.unreadable: [Unreadable, Ilegible]
tests.newer: [From a newer version, De una versión posterior]
tests.rehearsal: [Rehearsal, Ensayo]
tests.rehearsal_long:
  - "Rehearsal with simulators: it qualifies nothing"
  - "Ensayo con simuladores: no habilita"
tests.progress: ["{done} of {count} steps", "{done} de {count} pasos"]
tests.evidence: [Evidence, Evidencias]
tests.issue: ["Issue {number}", "Emisión {number}"]
tests.no_evidence: [None yet., Ninguna todavía.]
result.pass: [Pass, Cumple]
result.fail: [Breach, Incumple]
result.not_shown: [Not shown, No demostrado]
result.skipped: [Not judged, No evaluado]
result.waiting: [Waiting, Pendiente]
result.current: [In progress, En curso]
hours.providers: [Providers, Proveedores]
hours.nobody: [There is nothing to judge by the hour, No hay nada que validar por horas]
hours.hint:
  - Voltage control and SRAD programming units appear here.
  - Aquí aparecen el control de tensión y las unidades de programación del SRAD.
hours.working: [Working it out…, Calculando…]
hours.none: [No data for that day, Sin datos de ese día]
hours.samples: [Samples, Muestras]
hours.prices:
  - Without market prices or programmes, which “ccgd check” takes.
  - "Sin precios de mercado ni programas: «ccgd check» los admite."
week.earlier: [Previous week, Semana anterior]
week.later: [Next week, Semana siguiente]
hour.pass: [Pass, Cumple]
hour.breach: [Breach, Incumple]
hour.not_shown: [Not shown, No demostrado]
hour.no_data: [No data, Sin datos]
hour.nothing_due: [Nothing due, Nada exigible]
hour.open: [In progress, En curso]
