# `ccgd probe`.
no_answer: ["The plant does not answer: {cause}.", "La instalación no responde: {cause}."]
check_link:
  - Check the link's settings; `ccgd doctor` looks for the cause.
  - Revise los parámetros del enlace; `ccgd doctor` busca la causa.
link_needs: ["The link needs these settings:", "El enlace necesita estos parámetros:"]
may_need: ["It may need:", "Puede necesitar:"]
some_faulty:
  - "{count} of {total} need a look. Nothing was written."
  - Hay que revisar {count} de {total}. No se ha escrito nada.
change_site:
  - Change the site, and probe again. Nothing was written.
  - Cambie la configuración y repita la lectura. No se ha escrito nada.
all_well:
  - Nothing looks wrong; compare the values with the plant's own display.
  - No se ve nada mal; compare los valores con la pantalla de la propia instalación.
nothing_written: [Nothing was written., No se ha escrito nada.]
way_iec104:
  - IEC 104 at {host}:{port}, common address {address}
  - IEC 104 en {host}:{port}, dirección común {address}
way_modbus:
  - Modbus {framing} at {place}, unit {unit}
  - Modbus {framing} en {place}, unidad {unit}
title: ["{name}: {way}, profile {profile}", "{name}: {way}, perfil {profile}"]
unverified:
  - "This built-in profile is unverified: check it against the maker's manual."
  - "Este perfil incorporado no está verificado: contrástelo con el manual del fabricante."
usual_unit:
  - This device usually answers as unit_id {unit}.
  - Este equipo suele responder con unit_id {unit}.
suspect: [SUSPECT, DUDOSA]
unreadable: [UNREADABLE, ILEGIBLE]
all_well_everywhere:
  - Nothing looks wrong; compare the values with each plant's own display.
  - No se ve nada mal; compare los valores con la pantalla de cada instalación.
some_plants_faulty:
  - "{count} of {total} need a look; --plant NAME says more of one."
  - Hay que revisar {count} de {total}; --plant NOMBRE da el detalle de cada una.
silent: [NO ANSWER, NO RESPONDE]
and_more: [" (and {count} more)", " (y {count} más)"]
none_of: ["is none of {allowed}", "no es ninguno de estos valores: {allowed}"]
no_grid_voltage: [is no grid voltage, no es una tensión de red]
far_from_nominal: ["is far from the nominal {kv:g} kV", "está lejos de los {kv:g} kV nominales"]
beyond: ["is beyond the plant's {mw:g} MW", "supera los {mw:g} MW de la instalación"]
too_small: [is too small to be a real value, es demasiado pequeña para ser un valor real]
negative: [is negative, es negativa]
thousandth:
  - is about a thousandth of the plant's power or less; fine only if it is nearly idle
  - es una milésima de la potencia de la instalación, o menos; solo es normal si está casi parada
wrong_sign:
  - "has the wrong sign: generation is positive and consumption negative"
  - "tiene el signo cambiado: la generación es positiva y el consumo negativo"
scale_or_unit: [scale or unit, scale o unit]
scale_hint:
  - "check {keys}: times {factor:g} it reads {value}"
  - "revise {keys}: multiplicada por {factor:g} vale {value}"
stopped:
  - did not change in {s:g} s, so the plant's data would count as frozen
  - no ha cambiado en {s:g} s, así que los datos de la instalación se darían por congelados
mark_invalid: [invalid, no válida]
mark_not_topical: [not topical, no actualizada]
mark_blocked: [blocked, bloqueada]
mark_overflow: [overflow, desbordada]
try: ["; try {setting} ({why})", "; pruebe {setting} ({why})"]
path_fails: ["{host}:{port} does not serve: {cause}", "{host}:{port} no da servicio: {cause}"]
no_echo: ["a command with no echo: not checked", "mando sin eco: no se comprueba"]
echo: [", echo {address}", ", eco {address}"]
not_sent:
  - "was not sent: the plant showed no point {address}"
  - "no se ha recibido: la instalación no ha enviado el punto {address}"
other_type:
  - comes as {came}, not {type}, and would be ignored
  - llega como {came}, y no como {type}, así que se ignoraría
marked: ["is marked {marks} by the plant", "la instalación la marca como {marks}"]
not_set: [not set yet, aún sin valor]
reads_with: ["with {key}: {setting} it reads {value}", "con {key}: {setting} vale {value}"]
no_other_point: [it sent no other point, no ha enviado ningún otro punto]
unfinished: [it did not finish the interrogation, no ha terminado la interrogación]
check_common_address: ["{cause}; check common_address", "{cause}; revise common_address"]
and_more_points: [" and {count} more", " y {count} más"]
unused_points:
  - "points that the profile does not use: {points}{more}"
  - "puntos que el perfil no usa: {points}{more}"
slow_interrogation: ["its interrogation took {s:.1f} s", "su interrogación ha tardado {s:.1f} s"]
mute:
  - it was mute for {s:.1f} s, and an order then would cost the connection
  - ha estado {s:.1f} s sin responder, y una orden en ese intervalo costaría la conexión
same_reason: [for the same reason, por el mismo motivo]
other_zone: ["its time tags are not in {zone}", "sus marcas de tiempo no están en {zone}"]
unasked: [it sends its points without being asked, envía sus puntos sin que se le pidan]
points_there: [it has points there, tiene puntos ahí]
standby:
  - unless it is a standby or still starting
  - salvo que sea un equipo de reserva o esté arrancando
refuses_all: [if it refuses every command, si rechaza todos los mandos]
refuses_type:
  - if it refuses commands as of unknown type
  - si rechaza los mandos por tipo desconocido
needs_echo:
  - in the profile's {signals}, if it obeys and sends no ACT_CON
  - en las señales {signals} del perfil, si obedece pero no envía ACT_CON
confirms_and_ignores:
  - if it confirms commands that it then ignores
  - si confirma mandos que luego no ejecuta
absent: ["absent, and no service needs it", "no existe, y ningún servicio la necesita"]
write_only: ["write-only: not read", "solo escritura: no se lee"]
cannot_read: ["cannot be read: {cause}", "no se puede leer: {cause}"]
cannot_read_at: ["cannot be read: {place}: {cause}", "no se puede leer: {place}: {cause}"]
only_written:
  - "if it can only be written, give it read_back: false"
  - "si solo admite escritura, póngale read_back: false"
not_set_or_write_only: ["not set yet, or write-only", "aún sin valor, o de solo escritura"]
unusable: ["is unusable: {cause}", "no se puede usar: {cause}"]
zero_beside:
  - is 0, while a believable value lies next to it
  - vale 0, y justo al lado hay un valor verosímil
not_implemented: [not implemented, no implementado]
will_be_set: ["will be set to {s} s", "se pondrá a {s} s"]
local_echo:
  - the adapter hears itself, and its echo of a write would pass for the reply
  - el adaptador se oye a sí mismo, y su eco de una escritura pasaría por la respuesta
needs_gap:
  - it misses requests that follow a reply closely
  - pierde las peticiones que llegan justo después de una respuesta
late: [its replies come late, sus respuestas llegan tarde]
reply_id:
  - its replies carry that unit identifier
  - sus respuestas llevan ese identificador de unidad
framing: [it answers only with that framing, solo responde con ese tipo de trama]
other_unit:
  - a unit answers there; make sure that it is this plant
  - ahí responde una unidad; asegúrese de que es esta instalación
deaf: [it ignores requests just after connecting, ignora las peticiones justo después de conectar]
reply_id_shared:
  - its replies carry that identifier, which on a shared connection must be declared
  - sus respuestas llevan ese identificador, que hay que declarar en una conexión compartida
slow: ["its replies take {s:.1f} s", "sus respuestas tardan {s:.1f} s"]
edge:
  - if only its first limit acts, as is reported of some {maker} inverters
  - si solo surte efecto el primer límite, como se ha descrito en algunos inversores {maker}
function_6:
  - if it has only function 6, to write {signals}; only a write would show
  - si solo tiene la función 6, para escribir {signals}; solo se sabría escribiendo
no_holes:
  - it refuses a read that spans unmapped registers
  - rechaza las lecturas que abarcan registros sin asignar
short_reads: [it refuses longer reads, rechaza las lecturas más largas]
ok: [ok, bien]
no_reply: [no answer, sin respuesta]
columns: [signal|place|raw|value|result, señal|dirección|en bruto|valor|resultado]
plant_columns: [plant|link|p|q|u|result|cause, instalación|enlace|p|q|u|resultado|causa]
