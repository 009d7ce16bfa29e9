# What stops a qualification test, or a report on an activation.
period_not_covered:
  - the journal covers no part of that period
  - el diario no cubre ninguna parte de ese periodo
named: [" named {order!r}", " con el identificador {order!r}"]
whose: [" of {plant}", " de {plant}"]
no_activation:
  - there is no activation{named}{whose}; `ccgd activations` lists them
  - no hay ninguna activación{named}{whose}; `ccgd activations` muestra las que hay
a_period: [a period, un periodo]
several_plants: [several plants, varias instalaciones]
one_activation:
  - "--bastidor is for one activation: give --order, not {several}"
  - "--bastidor es para una sola activación: indique --order, no {several}"
bastidor_of_srad:
  - "--bastidor is for an SRAP activation, and this one is SRAD"
  - "--bastidor es para una activación del SRAP, y esta es del SRAD"
other_period:
  - >-
    {path}: its signals run from {first} to {last} in Madrid's time, and these orders from {start}.
    Is it the right file? If its times are UTC, head their column `time (UTC)` or give --time-zone
    UTC
  - >-
    {path}: sus señales van del {first} al {last}, hora peninsular, y estas órdenes empiezan el
    {start}. ¿Es el fichero correcto? Si sus horas son UTC, titule su columna `time (UTC)` o indique
    --time-zone UTC
own_journal:
  - "{path}: this is the CCGD's own journal, not the bastidor's"
  - "{path}: es el diario del propio CCGD, no el del bastidor"
say_which:
  - ". It has {names}; say which is which, as in --column srap_fast=NAME"
  - ". Tiene {names}; indique cuál es cada una, como en --column srap_fast=NOMBRE"
no_signal:
  - "{path}: it holds no signal that the gateway sends, or none changes; these are {known}{hint}"
  - >-
    {path}: no contiene ninguna de las señales que envía la pasarela, o ninguna cambia; son
    {known}{hint}
other_plant:
  - >-
    {path}: it has no signal of {wanted}, only of {names}; if the plant goes by another name there,
    give --bastidor-plant
  - >-
    {path}: no tiene ninguna señal de {wanted}, solo de {names}; si la instalación figura ahí con
    otro nombre, indique --bastidor-plant
follows_pps:
  - "{name} follows the PPS {pps}, which is tested as a whole"
  - "{name} sigue al PPS {pps}, que se prueba en conjunto"
say_subject:
  - say which to test with {option}, such as {name}
  - indique con {option} cuál probar; por ejemplo, {name}
order_stands:
  - >-
    {name}: {signal} stands, and may be for real. Ask the operator to end it before the test begins
  - >-
    {name}: {signal} está vigente, y puede ser real. Pida al OS que le ponga fin antes de
    empezar la prueba
journal_unwritable:
  - "{data}: the journal cannot be written, so a test would prove nothing"
  - "{data}: no se puede escribir en el diario, así que una prueba no demostraría nada"
no_subject.srap:
  - the site has no plant with the service srap
  - la configuración no tiene ninguna instalación con el servicio srap
no_subject.voltage:
  - the site has no plant or PPS that follows voltage setpoints
  - la configuración no tiene ninguna instalación ni PPS que siga consignas de tensión
no_subject.srad:
  - the site has no programming unit
  - la configuración no tiene ninguna unidad de programación
no_dat:
  - "{source}: its COMTRADE data file, the .dat, is not beside it"
  - "{source}: su fichero de datos COMTRADE, el .dat, no está junto a él"
several_records:
  - "{path}: the archive holds several COMTRADE records; give one of them"
  - "{path}: el fichero comprimido contiene varios registros COMTRADE; indique uno"
not_comtrade:
  - "{configuration}: cannot be read as COMTRADE: {error}"
  - "{configuration}: no se puede leer como COMTRADE: {error}"
few_samples:
  - "{data}: it has fewer samples than its configuration says"
  - "{data}: tiene menos muestras de las que indica su configuración"
no_section: [it lacks its CFG or its DAT section, le falta la sección CFG o la DAT]
no_channel_count:
  - its second line does not count the channels
  - su segunda línea no indica el número de canales
too_many_values:
  - "{data}: it is over the limit of {most:,} values"
  - "{data}: supera el límite de {most:,} valores"
in_changeover:
  - it begins during a change of clock; give --time-zone +01:00 or +02:00
  - empieza durante un cambio de hora; indique --time-zone +01:00 o +02:00
folder_is_file:
  - "{folder}: this is a file; the evidence needs a folder"
  - "{folder}: es un fichero; las evidencias necesitan una carpeta"
evidence_unwritable:
  - "{folder}: the evidence cannot be written: {cause:foreign}"
  - "{folder}: no se pueden escribir las evidencias: {cause:foreign}"
long_remark:
  - a remark may have at most {most} characters
  - una nota puede tener como mucho {most} caracteres
left_site:
  - "{name} is in the journal, but the site no longer has it"
  - "{name} figura en el diario, pero ya no está en la configuración"
other_terminal: ["{test} is running in another terminal", "{test} está en curso en otro terminal"]
unfinished:
  - >-
    {test} is unfinished, and was begun with other options. Repeat its command to resume it, or end
    it with `ccgd qualify finish SITE --test {test}`
  - >-
    {test} está sin terminar, y se empezó con otras opciones. Repita su comando para reanudarla, o
    termínela con `ccgd qualify finish CONFIG --test {test}`
call_not_due:
  - "{key} is not a call that is due; due now: {due}"
  - "{key} no es una llamada pendiente; ahora lo son: {due}"
only_srap:
  - "{test}: only an SRAP test takes the bastidor's record"
  - "{test}: solo una prueba del SRAP admite el registro del bastidor"
no_call: [no call is due, no hay ninguna llamada pendiente]
no_call_yet:
  - "no call is due; the test awaits: {step}"
  - "no hay ninguna llamada pendiente; la prueba espera: {step}"
needs_columns:
  - >-
    {place}: it needs the columns `signal` and `value`, or else a column for each signal, such as
    `srap_fast`
  - >-
    {place}: necesita las columnas `signal` y `value`, o bien una columna por señal, como
    `srap_fast`
not_a_state:
  - "{value:g} is no state: expected 0 and 1, or 1 and 2"
  - "{value:g} no es un estado: se esperaba 0 y 1, o 1 y 2"
newer_test:
  - "{data}: test {name} was made by a newer version; upgrade ccgd"
  - "{data}: la prueba {name} se hizo con una versión más reciente; actualice ccgd"
see_list:
  - "{unknown} (`ccgd qualify list` shows them)"
  - "{unknown} (`ccgd qualify list` muestra las que hay)"
several_tests:
  - "several tests are under way; give --test: {fitting}"
  - "hay varias pruebas en curso; indique --test: {fitting}"
under_way:
  - "{name} is still under way; `ccgd qualify finish` ends it"
  - "{name} sigue en curso; `ccgd qualify finish` le pone fin"
has_ended: ["{name} has ended", "{name} ha terminado"]
none_ended: ["{data}: no test has ended", "{data}: no ha terminado ninguna prueba"]
none_under_way: ["{data}: no test is under way", "{data}: no hay ninguna prueba en curso"]
