# What the commands say that read the journal and users' files.
journal:
  columns: [seq time clock kind plant details, n.º hora reloj tipo instalación detalles]
  no_events: [No events match., Ningún evento coincide.]
  no_kind: ["--kind: there is no kind {name!r}{hint}", "--kind: no existe el tipo {name!r}{hint}"]
  kinds: ["; the kinds are {kinds}", "; los tipos son {kinds}"]
  no_plant:
    - "--plant: neither the site nor the journal has {name!r}{hint}"
    - "--plant: {name!r} no está en la configuración ni en el diario{hint}"
  did_you_mean: ["; did you mean {name!r}?", "; ¿quería decir {name!r}?"]
  extract_takes_key:
    - "--checkpoint is for a whole journal; an extract takes --key"
    - "--checkpoint es para un diario entero; con un extracto se usa --key"
  intact: ["{path}: intact, {count} events.", "{path}: íntegro, {count} eventos."]
  extract_intact: ["{path}: intact, {contents}.", "{path}: íntegro, {contents}."]
  exported: ["{path}: {contents}.", "{path}: {contents}."]
  events: ["{count} events", "{count} eventos"]
  of: ["of {site}", "de {site}"]
  from: ["from {time:iso}", "desde el {time:iso}"]
  to: ["to {time:iso}", "hasta el {time:iso}"]
  only: ["(of the plants, only {plants})", "(de las instalaciones, solo {plants})"]
  signed_to: ["Signed up to event {seq} at {time:iso}.", "Firmado hasta el evento {seq}, el {time:iso}."]
  unsigned:
    - The {count} events after it are chained, but not yet signed.
    - "Eventos posteriores, encadenados pero aún sin firmar: {count}."
  holds: ["It still holds all that {path} vouches for.", "Conserva todo lo que acredita {path}."]
  set_aside:
    - "An earlier, damaged journal was set aside and is not checked: {name}"
    - "Hay un diario anterior dañado, que se apartó y no se comprueba: {name}"
  key: ["Key {key}.", "Clave {key}."]
  unknown_key:
    - "Key {key}. Anyone can make a key: give --key to check whose it is."
    - "Clave {key}. Cualquiera puede crear una clave: indique --key para comprobar de quién es."
  expected_key: ["Key {key}, as expected.", "Clave {key}, la esperada."]
  other_key:
    - "{path}: signed with key {key}, not with {other}"
    - "{path}: está firmado con la clave {key}, y no con {other}"
  vouches:
    - "{path}: vouches for events 1 to {seq}. Keep it on another machine."
    - "{path}: acredita los eventos 1 a {seq}. Guárdelo en otra máquina."
  copied: ["Copied {data} to {folder}.", "Se ha copiado {data} en {folder}."]
  copy_has_key:
    - "The copy holds the signing key, {name}: keep it private."
    - "La copia contiene la clave de firma, {name}: no la comparta."
  not_a_backup:
    - "{folder}: has no {name}; name a folder that `ccgd backup` wrote"
    - "{folder}: no contiene {name}; indique una carpeta creada con `ccgd backup`"
  restored: ["Restored {folder} to {data}.", "Se ha restaurado {folder} en {data}."]
  kept:
    - What was there, with any later events, history and users, is now in {folder}.
    - Lo que había, con sus eventos, históricos y usuarios posteriores, está ahora en {folder}.
  after_restore:
    - At its next start the gateway reads each plant, and keeps only the orders that the plant is found to hold. `ccgd status` then shows what is in doubt.
    - En el próximo arranque la pasarela lee cada instalación, y solo conserva las órdenes que encuentra aplicadas en ella. `ccgd status` mostrará lo que quede en duda.
  broken: ["BROKEN: {cause}", "DAÑADO: {cause}"]
  unwritable: [the gateway cannot write its journal, la pasarela no puede escribir su diario]
  may_lack:
    - "The latest events may be missing: {cause}"
    - "Pueden faltar los últimos eventos: {cause}"
reading: [Reading, Leyendo]
checking: [Checking, Comprobando]
writing: [Writing, Escribiendo]
progress: ["{what}: {done} of {total}", "{what}: {done} de {total}"]
wrote_verdict: ["Wrote {path}. Verdict: {verdict}", "Se ha escrito {path}. Resultado: {verdict}"]
plant: [plant, instalación]
unit: [programming unit, unidad de programación]
plant_or_pps: [plant or PPS, instalación ni PPS]
unit_or_limited_plant:
  - programming unit or plant with limits
  - unidad de programación ni instalación con límites
not_in_site:
  - the site has no {what} named {name!r}
  - en la configuración no hay ninguna {what} con el nombre {name!r}
not_in_site_near:
  - the site has no {what} named {name!r}; it has {near}
  - en la configuración no hay ninguna {what} con el nombre {name!r}; sí figuran {near}
follows_pps:
  - "{plant} follows the PPS {pps}, which is judged as a whole; check that"
  - "{plant} pertenece al PPS {pps}, que se valida en conjunto; compruebe el PPS"
and_more: [and more, y otros]
no_price:
  - "{files}: no market price for {days}, so the money of hours without production is left empty"
  - "{files}: no hay precio de mercado para {days}, así que queda en blanco el importe de las horas sin producción"
no_data:
  - give --samples FILE, or --from TIME to check the gateway's record
  - indique --samples FICHERO, o bien --from o --month para comprobar el registro de la pasarela
future: ["--from {start} is in the future", "--from {start} aún no ha llegado"]
commitments_zone:
  - "{path}: it states no time zone, so it was read in Madrid's and not in the samples' {zone}. To change that, add ({zone}) to its header."
  - "{path}: no indica zona horaria, así que se ha leído en hora peninsular y no en la de las muestras, {zone}. Para cambiarlo, añada ({zone}) a su cabecera."
no_such_header:
  - "--column {name}: no file has a header or tag {header}"
  - "--column {name}: ningún fichero tiene la cabecera o etiqueta {header}"
other_period:
  - "{path}: it begins on {begins_us}, and has nothing for the period checked; is it the right file, and are day and month in order?"
  - "{path}: empieza el {begins_us} y no tiene nada del periodo comprobado; ¿es el fichero correcto, y están en orden el día y el mes?"
no_samples:
  - "{source}: none of its samples lies between --from and --to"
  - "{source}: no tiene ninguna muestra entre --from y --to"
no_zip:
  - "No ZIP is written, as the journal cannot be signed: {cause}"
  - "No se escribe ningún ZIP, porque no se puede firmar el diario: {cause}"
bad_schedule:
  - "--schedule {text!r}: write it as NAME=FILE"
  - "--schedule {text!r}: escríbalo como NOMBRE=FICHERO"
schedule_twice:
  - "--schedule: {name} takes one file, and was given two"
  - "--schedule: {name} admite un solo fichero, y se le han dado dos"
declaration_needs_name:
  - "--bastidor-gps-ms is your declaration, so it needs your name: give --by"
  - "--bastidor-gps-ms es una declaración suya, y necesita su nombre: indique --by"
a_reading: [An option on how to read the file, Una opción de lectura del fichero]
no_bastidor:
  - "{unused} is not used, as there is no --bastidor FILE"
  - "{unused} no se usa, porque falta --bastidor FICHERO"
unseen:
  - For {seconds:.0f} s of that period the gateway is not known to have been running, so an activation may be missing.
  - No consta que la pasarela estuviera en marcha durante {seconds:.0f} s de ese periodo, así que puede faltar alguna activación.
no_activations: [There are no activations., No hay activaciones.]
order_or_period:
  - give --order for one activation, or --from and --to for a period
  - indique --order para una activación, o bien --from y --to para un periodo
qualify:
  columns: [Test|Subject|By|Ended, Prueba|Instalación o unidad|Responsable|Fin]
  none: [There are no tests., No hay pruebas.]
  unfinished: [unfinished, sin terminar]
  no_mode:
    - "--skip: with neither mode there is nothing to test"
    - "--skip: sin ninguna de las dos modalidades no queda nada que probar"
  fault_needs_rehearsal:
    - "--fault is only for a rehearsal; add --rehearse"
    - "--fault solo vale en un ensayo; añada --rehearse"
  fault_unseen:
    - "--fault {fault}: the {service} test has no step that this would fail"
    - "--fault {fault}: la prueba {service} no tiene ningún paso que falle por ello"
  one_centre:
    - "--fault {fault}: the site has only one centre"
    - "--fault {fault}: la configuración tiene un solo centro"
  fault_skipped:
    - "--fault {fault}: --skip leaves out every step that this would fail"
    - "--fault {fault}: --skip omite todos los pasos que fallarían por ello"
  needs_name:
    - "a real test needs your name: give --by, or else --rehearse"
    - "una prueba real necesita su nombre: indique --by, o bien --rehearse"
market:
  taken: ["{path}: already exists; name another folder", "{path}: ya existe; indique otra carpeta"]
  cannot_make:
    - "{path}: cannot be made: {cause:foreign}"
    - "{path}: no se puede crear: {cause:foreign}"
  days:
    - "--last-day {last} is before --first-day {first}"
    - "--last-day {last} es anterior a --first-day {first}"
  hours: ["--hours: the period has only {hours}", "--hours: el periodo solo tiene {hours}"]
  needs_period:
    - "--commitments needs the delivery period: give --first-day and --last-day"
    - "--commitments necesita el periodo de entrega: indique --first-day y --last-day"
  needs_hours:
    - "--budget needs the hours of service: --hours, or --first-day and --last-day"
    - "--budget necesita las horas de prestación: --hours, o bien --first-day y --last-day"
  needs_activations:
    - "--script needs --activations: when reserve runs short, and by how much"
    - "--script necesita --activations: cuándo falta reserva, y cuánta"
  no_parameter:
    - "--set: there is no parameter {name!r}. There are:\n{known:lines}"
    - "--set: no existe el parámetro {name!r}. Los que hay son:\n{known:lines}"
  whole:
    - "--set {name}: must be a whole number up to 9999"
    - "--set {name}: debe ser un número entero, de 9999 como máximo"
inspect:
  facts:
    - File|Read as|Form|Header|Time zone|Rows|Ignored
    - Fichero|Leído como|Formato|Cabecera|Zona horaria|Filas|Se ignora
  columns: [in the file|read as|its unit|unit used, en el fichero|leída como|su unidad|unidad usada]
  header: ["row {row}: {cells}", "fila {row}: {cells}"]
  count: ["{count:,}", "{count:,}"]
  separated: ["separated by {sign!r}", "separado por {sign!r}"]
  simel: ["SIMEL, with no header", "SIMEL, sin cabecera"]
  titles:
    - "Rows above the header, taken as titles: {count}."
    - "Filas sobre la cabecera, tomadas como títulos: {count}."
  under:
    - "Rows under the header, of units or types: {count}."
    - "Filas bajo la cabecera, de unidades o tipos: {count}."
  zone_stated: ["{zone}, as the file states", "{zone}, según indica el fichero"]
  zone_given: ["{zone}, as given", "{zone}, según se ha indicado"]
  zone_assumed:
    - "{zone}, since the file states none"
    - "{zone}, porque el fichero no indica ninguna"
  zone_unless:
    - "{zone}, unless a time has its own offset"
    - "{zone}, salvo en las horas que traigan su propio desfase"
  zone_of_each_time: [that of each time, la de cada hora]
  zone_of_each_row: [that of each row, la de cada fila]
  zone_by_flag: [by each row's flag of summer time, según la bandera de verano de cada fila]
  no_columns: ["{path}: no columns are known", "{path}: no se reconoce ninguna columna"]
  name_columns:
    - "{cause}. Name columns with --column, as in --column p=HEADER"
    - "{cause}. Indique las columnas con --column, como en --column p=CABECERA"
  which_plant:
    - a column is named with {{plant}}, so give --plant NAME
    - una columna lleva {{plant}} en su nombre, así que indique --plant NOMBRE
  not_read:
    - "--column {name}: {header!r} is not read as that in {path}"
    - "--column {name}: {header!r} no se lee como tal en {path}"
  saved:
    - Saved in {path}. Use it with --mapping {name}
    - Guardado en {path}. Úselo con --mapping {name}
  kind:
    none: [none of the tables that ccgd reads, ninguna de las tablas que lee ccgd]
    commitments: [commitments, asignaciones]
    orders: [a log of orders, un registro de órdenes]
    bids: [bids, ofertas]
    events: [a recorder's events, eventos de un registrador]
    long: ["samples, with a row for each tag", "muestras, con una fila por etiqueta"]
    wide: ["samples, with a column for each signal", "muestras, con una columna por señal"]
    prices: ["Spain's day-ahead prices, by the hour", precios horarios del mercado diario español]
    curve: ["a load curve, by the hour", una curva de carga horaria]
    list: [a list for `ccgd import`, una lista para `ccgd import`]
