# What the demo and the simulators say.
receives: ["{plant} receives {order}", "{plant} recibe {order}"]
no_plants: ["{path}: has no plants to simulate", "{path}: no tiene instalaciones que simular"]
simulating:
  - Simulating {count} plants. Times are Madrid's. Ctrl-C stops.
  - Simulando {count} instalaciones. Las horas son peninsulares. Ctrl-C para terminar.
is_at: ["{name} is at {state}", "{name} está en {state}"]
connected:
  - Connected as {centres}; the gateway follows {following}.
  - Conectado como {centres}; la pasarela obedece a {following}.
playing:
  - "Orders to play: {count}, over {seconds:.0f} s. Times are Madrid's."
  - "Órdenes por enviar: {count}, en {seconds:.0f} s. Las horas son peninsulares."
journal_says:
  - "The journal says why: ccgd events {path}"
  - "El diario explica por qué: ccgd events {path}"
running_on: ["the gateway running on {data}", "la pasarela en marcha en {data}"]
other_centres:
  - "{path}: its centres are not the running gateway's; run `ccgd reload`"
  - "{path}: sus centros no son los de la pasarela en marcha; ejecute `ccgd reload`"
delivered_in: ["delivered in {ms:.0f} ms", "entregada en {ms:.0f} ms"]
order_line: ["{centre}{to}: {order}, {outcome}", "{centre}{to}: {order}, {outcome}"]
orders: ["{count} orders: {outcomes}.", "Órdenes: {count} ({outcomes})."]
counted: ["{count} {outcome:@sandbox.outcome}", "{outcome:@sandbox.outcome}: {count}"]
column.plant: [Plant, Instalación]
column.protocol: [Protocol, Protocolo]
column.listening: [Listening on, Escucha en]
exists:
  - "{taken}: already exists; a private copy needs a folder of its own"
  - "{taken}: ya existe; una copia privada necesita su propia carpeta"
starting:
  - Starting `ccgd run` between a simulated operator ({centres})
  - Se arranca `ccgd run` entre un operador simulado ({centres})
starting_plants:
  - and {count} simulated plants, over IEC 104 and Modbus on loopback.
  - y {count} instalaciones simuladas, por IEC 104 y Modbus en esta misma máquina.
times_from_journal:
  - The orders' times are read from the gateway's journal, and shown in Madrid time.
  - Las horas de las órdenes se leen del diario de la pasarela, y se muestran en hora peninsular.
not_all_held:
  - "NOT all of it held: {broken:semicolons}."
  - "NO se ha cumplido todo: {broken:semicolons}."
all_held: ["All of it held, in {seconds:.1f} s.", "Se ha cumplido todo, en {seconds:.1f} s."]
console: ["Console: {address}", "Consola: {address}"]
goes_on:
  - The operator goes on working. Watch at {address}
  - El operador sigue trabajando. Véalo en {address}
or_try: ["or try: ccgd status {site}", "o pruebe: ccgd status {site}"]
ctrl_c:
  - Ctrl-C stops everything and removes that folder.
  - Ctrl-C lo detiene todo y borra esa carpeta.
stops_answering:
  - "{plant} stops answering for {seconds} s"
  - "{plant} deja de responder durante {seconds} s"
answers_again: ["{plant} answers again", "{plant} vuelve a responder"]
no_orders: ["{path}: has no orders under its header", "{path}: no tiene órdenes bajo la cabecera"]
negative_seconds:
  - seconds from the start cannot be negative
  - los segundos desde el inicio no pueden ser negativos
no_role: [this site has no role to claim, esta configuración no tiene rol que tomar]
claim_needs:
  - "{role_claim} needs a centre, and no target"
  - "{role_claim} necesita un centro, y ningún destino"
target_needed:
  - a plant, programming unit or PPS is needed here
  - aquí hace falta una instalación, una unidad de programación o un PPS
takes_no_orders: [it takes no orders itself, no admite órdenes propias]
switch: ["{signal} is a switch, so it takes 0 or 1", "{signal} es un mando, así que vale 0 o 1"]
not_a_time:
  - "{text} is neither seconds from the start nor a date and time such as 31/03/2026 14:05"
  - >-
    {text} no es ni un número de segundos desde el inicio ni una fecha con hora como 31/03/2026
    14:05
serial_line: [a serial line, una línea serie]
more_real:
  - ", and {count} more are not on loopback either"
  - ", y otras {count} tampoco están en loopback"
real_plant:
  - >-
    {where}: {name} is reached at {place}{others}. Simulators work only with a site whose plants are
    all on loopback ({host}), so that none can be a real one
  - >-
    {where}: a {name} se accede por {place}{others}. Los simuladores solo funcionan si todas las
    instalaciones están en loopback ({host}), para que ninguna pueda ser real
operator_protocol:
  - "{name}: the simulated operator speaks IEC 104 and ICCP, without TLS"
  - "{name}: el operador simulado habla IEC 104 e ICCP, sin TLS"
plant_unread:
  - the gateway could not read the simulated {plant}
  - la pasarela no ha podido leer la instalación simulada {plant}
run_ended:
  - "ccgd run ended with status {status}:\n{log_tail}"
  - "ccgd run terminó con el estado {status}:\n{log_tail}"
run_slow:
  - ccgd run did not start within {seconds:g} s
  - ccgd run no ha arrancado en {seconds:g} s
part.role: [Role change, Cambio de rol]
part.srap: [Fast SRAP activation (P.O. 3.11), Activación rápida del SRAP (P.O. 3.11)]
part.srad: [SRAD consigna (P.O. 7.5), Consigna del SRAD (P.O. 7.5)]
part.voltage: [Voltage setpoint (P.O. 7.4), Consigna de tensión (P.O. 7.4)]
part.record: [The record, El registro]
claim_was:
  - "{centre}'s claim was {outcome:@sandbox.outcome}"
  - la toma del rol por {centre} resultó {outcome:@sandbox.outcome}
claims: [claims, reclama]
gives_up: [gives up, retira]
follows: ["the gateway follows {following}", "la pasarela obedece a {following}"]
role_line: ["{centre} {verb} the role; {follows}", "{centre} {verb} el rol; {follows}"]
not_told:
  - "{centre} was not told that the gateway follows {other}"
  - no se informó a {centre} de que la pasarela obedece a {other}
obeyed_without_role:
  - "{centre} was obeyed without the role"
  - se obedeció a {centre} sin que tuviera el rol
refusal_unrecorded: [the refusal is not in the journal, el rechazo no figura en el diario]
order_refused: ["An order is refused: {reason}", "Se rechaza una orden: {reason}"]
not_producing: ["{name} is not seen to be producing", "no se ve que {name} esté produciendo"]
fall: ["from {mw:.1f} MW to zero in {taken_s:.2f} s", "de {mw:.1f} MW a cero en {taken_s:.2f} s"]
sees_fall:
  - "{centre} sees it fall {fall} (limit {fast_s:g} s)"
  - "{centre} la ve bajar {fall} (límite de {fast_s:g} s)"
not_at_zero:
  - "{name} did not reach zero within {fast_s:g} s"
  - "{name} no llegó a cero en {fast_s:g} s"
shed: ["{assigned_mw:g} MW within {minutes:g} min", "{assigned_mw:g} MW en {minutes:g} min"]
must_shed:
  - The consigna is acknowledged, and {name} must shed {shed}.
  - La consigna está confirmada, y {name} debe reducir {shed}.
no_voltage:
  - the centre has no good voltage from {name}
  - el centro no tiene una tensión válida de {name}
in_mode_u:
  - "{name} is in mode U at {kv:.1f} kV, and ramps from there."
  - "{name} está en modalidad U a {kv:.1f} kV, y sigue la rampa desde ahí."
chain_refused:
  - "`ccgd verify` does not accept the journal's chain"
  - "`ccgd verify` no acepta la cadena del diario"
no_bound: [no error bound, sin cota de error]
gps_times: [are GPS times, son horas GPS]
not_gps_times:
  - are NOT GPS times, so a real test would not pass
  - NO son horas GPS, así que no se superaría una prueba real
clock:
  - "Clock source: {source}, {bound}. These {worth}."
  - "Fuente del reloj: {source:@console.source}, {bound}. Estas {worth}."
centre_orders: ["{centre} orders {target}: {text}", "{centre} ordena a {target}: {text}"]
confirms: ["  {plant} confirms in {elapsed_ms:.1f} ms", "  {plant} confirma en {elapsed_ms:.1f} ms"]
order_trouble: ["  {plant}: {kind}: {reason}", "  {plant}: {kind:@kind}: {reason}"]
order_was: ["{text} was {outcome:@sandbox.outcome}", "{text} resultó {outcome:@sandbox.outcome}"]
no_echo: ["{text} was not echoed", "no hubo eco de {text}"]
no_confirmation:
  - the journal has no confirmation from {plant}
  - el diario no tiene confirmación de {plant}
not_arrived: ["{plant} did not get {text}", "{plant} no recibió {text}"]
no_arrival: ["the journal has no arrival of {text}", "el diario no recoge la llegada de {text}"]
not_loopback:
  - "{who} is at {host}, but simulators use only IPv4 loopback, such as {loopback}"
  - "{who} está en {host}, pero los simuladores solo usan loopback de IPv4, como {loopback}"
port_taken:
  - >-
    {who}: cannot listen on {host}:{port}: the port is in use, or needs privileges. Is another
    simulator running?
  - >-
    {who}: no puede escuchar en {host}:{port}: el puerto está en uso, o requiere privilegios. ¿Hay
    otro simulador en marcha?
no_gateway:
  - "{name}: no gateway answers at {host}:{port}"
  - "{name}: ninguna pasarela responde en {host}:{port}"
not_an_order: ["{signal} of {target} is not an order", "{signal} de {target} no es una orden"]
no_serial:
  - "{name}: simulated plants have neither serial lines nor TLS"
  - "{name}: las instalaciones simuladas no tienen líneas serie ni TLS"
act_term:
  - a simulated plant ends only selected commands with ACT_TERM
  - una instalación simulada solo termina con ACT_TERM los mandos con selección
set_select:
  - "{name}: {cause}; set select, or confirmation: act_con"
  - "{name}: {cause}; active select, o use confirmation: act_con"
shared_address:
  - a simulated station cannot have two points at {address}
  - una estación simulada no puede tener dos puntos en {address}
child_ended:
  - "{module} ended with status {status}. {log_tail}"
  - "{module} terminó con el estado {status}. {log_tail}"
order: ["{signal} = {value:g}{unit}", "{signal} = {value:g}{unit}"]
numbered: ["{number}. {title}", "{number}. {title}"]
failed: ["FAILED: {failure}", "FALLO: {failure}"]
bound: ["±{ms:g} ms", "±{ms:g} ms"]
outcome.accepted: [accepted, aceptada]
outcome.delivered: [delivered, entregada]
outcome.refused: [refused, rechazada]
outcome.undelivered: [undelivered, no entregada]
outcome.unechoed: [unechoed, sin eco]
outcome.unanswered: [unanswered, sin respuesta]
