# What the commands say that set up and operate a gateway.
init:
  check_it:
    - "Wrote {path}. Check it, read its plants, and rehearse a test with simulated ones:"
    - "Se ha escrito {path}. Compruébelo, lea sus instalaciones y ensaye una prueba con otras simuladas:"
  try_it:
    - "Wrote {path}. Try it, with each of these in a terminal of its own:"
    - "Se ha escrito {path}. Pruébelo, con cada uno de estos comandos en su propio terminal:"
  make_it_yours: ["Then make it yours, and check it:", "Después adáptelo y compruébelo:"]
valid:
  - "{path} is valid. centres: {centres}, plants: {plants}, points: {points}"
  - "{path} es válido. Centros: {centres}, instalaciones: {plants}, puntos: {points}"
wrote_points: ["Wrote {count} points to {path}", "Puntos escritos en {path}: {count}"]
no_plants: ["{path}: there are no plants", "{path}: no hay instalaciones"]

test_mode_ended:
  - Test mode has ended for {plant}. Any activation that stands is carried out.
  - "{plant} ha salido del modo de pruebas. Toda activación vigente se ejecuta."
test_mode_withheld:
  - "{plant} is in test mode until {until}. The gateway withholds activations."
  - "{plant} está en modo de pruebas hasta el {until}. La pasarela retiene las activaciones."
test_mode_confirmed:
  - "{plant} is in test mode until {until}. The plant has confirmed it."
  - "{plant} está en modo de pruebas hasta el {until}. La instalación lo ha confirmado."
now: [now, ahora]
fixed_entered:
  - "Entered for {plant}: {setpoint:g} {unit} from {when}."
  - "Registrada para {plant}: {setpoint:g} {unit}. Entra en vigor: {when}."
fixed_cancelled:
  - The fixed setpoint that was waiting for {plant} is cancelled.
  - Se ha anulado la consigna fija pendiente de {plant}.
nothing_to_order:
  - "{path}: no plant has a service, so there is nothing to order"
  - "{path}: ninguna instalación presta un servicio, así que no hay órdenes que dar"
stopped_early:
  - Stopped before the end. The orders given so far stand.
  - Detenido antes del final. Las órdenes ya dadas siguen vigentes.
status:
  running:
    - "{name}: running since {since}, process {pid}"
    - "{name}: en marcha desde el {since}, proceso {pid}"
  clock: ["Clock: {source}, {lock}, error {error}", "Reloj: {source:@console.source}, {lock}, error {error}"]
  locked: [locked, sincronizado]
  unlocked: [NOT LOCKED, SIN SINCRONIZAR]
  no_bound: [unknown, desconocido]
  within: ["within {ms:.3g} ms", "de {ms:.3g} ms como máximo"]
  journal: ["Journal: {count} events", "Diario: {count} eventos"]
  centres: [Centre|Link|Listening on|Role, Centro|Enlace|Escucha en|Rol]
  plants:
    - Plant|Link|P (MW)|Q (Mvar)|U (kV)|Standing orders
    - Instalación|Enlace|P (MW)|Q (Mvar)|U (kV)|Órdenes vigentes
  fixed:
    - Fixed setpoint for|Value|Unit|Effective|Entered by
    - Consigna fija de|Valor|Unidad|En vigor desde|Registrada por
  followed: [followed, tiene el rol]
  claims: [claims it, lo reclama]
  up: [up, activo]
  down: [DOWN, CAÍDO]
  presumed: [COUNTS AS ACTIVATED, SE DA POR ACTIVADA]
  in_doubt: [IN DOUBT, EN DUDA]
  state:
    pending: [pending, pendiente]
    overdue: [overdue, fuera de plazo]
    confirmed: [confirmed, confirmada]
    withheld: [withheld, retenida]
  bad: [bad, no válida]
reload:
  done:
    - "Reloaded: {plants} plants, site version {version}."
    - "Configuración recargada. Instalaciones: {plants}; versión {version}."
  same: [The site is the one that was running., La configuración es la misma que estaba en marcha.]
  dry:
    - Nothing was changed. Without --dry-run, this is applied.
    - No se ha cambiado nada. Sin --dry-run, esto se aplica.
  would_fail:
    - A reload would be refused. Nothing was changed.
    - La recarga se rechazaría. No se ha cambiado nada.
  failed: ["{cause}\nNothing was changed.", "{cause}\nNo se ha cambiado nada."]
  not_running:
    - "{cause}\nIf `data` was changed, that needs a restart."
    - "{cause}\nSi ha cambiado `data`, hace falta reiniciar."
  added: ["Added: {name}", "Alta: {name}"]
  removed: ["Removed: {name}", "Baja: {name}"]
  renamed:
    - "Renamed: {old} to {new}, with all that stands for it"
    - "Cambio de nombre: de {old} a {new}, con todo lo que tiene vigente"
  changed: ["Changed: {keys}", "Cambio: {keys}"]
  changed_of: ["Changed: {keys} of {name}", "Cambio: {keys} de {name}"]
  moved:
    - "Moved: {name} takes its orders to another device; the former is left as it is"
    - "Traslado: las órdenes de {name} pasan a otro equipo; el anterior queda como está"
  returns: ["Returns: {signal} = {value:g} of {name}", "Vuelve: {signal} = {value:g} de {name}"]
  dropped: ["Dropped: {what}", "Se pierde: {what}"]
  refused: ["Refused: {what}", "Rechazo: {what}"]
resolve:
  which:
    - name the plants with --plant, or give --all; `ccgd status` lists them
    - indique las instalaciones con --plant, o bien --all; `ccgd status` las enumera
  stands:
    - "{name}: what was in doubt stands, until the operator changes it."
    - "{name}: lo que estaba en duda queda vigente, hasta que el OS lo cambie."
  release:
    - "{name}: what was in doubt does not stand, and any release is on its way."
    - "{name}: lo que estaba en duda no está vigente y, si procede, se la está liberando."
  leave:
    - "{name}: what was in doubt does not stand, and the plant is left as it is."
    - "{name}: lo que estaba en duda no está vigente, y la instalación queda como está."
  nothing: [Nothing is in doubt., No hay nada en duda.]
user:
  bad_name:
    - a name needs 1 to {most} printable characters
    - el nombre debe tener entre 1 y {most} caracteres imprimibles
  added:
    - Added {name} to {path}, as {role}.
    - Se ha añadido a {name} en {path}, con el rol {role}.
  first:
    - From now on the console asks everyone to log in.
    - Desde ahora la consola pide a todos que inicien sesión.
  password: ["Changed the password of {name}.", "Se ha cambiado la contraseña de {name}."]
  role: ["The role of {name} is {role}.", "El rol de {name} es {role}."]
  removed: ["Removed {name}.", "Se ha dado de baja a {name}."]
  none_closed:
    - There are no users, so the console is closed.
    - No hay usuarios, así que la consola está cerrada.
  none_open:
    - There are no users, so the console is open to anyone on this machine, and read-only.
    - No hay usuarios, así que cualquiera puede abrir la consola desde esta máquina, en solo lectura.
  no_console:
    - "{path}: has no console; add `console: {{port: 8080}}` first"
    - "{path}: no tiene consola; añada antes `console: {{port: 8080}}`"
  exists:
    - "{name!r} exists already; see `ccgd user password` and `role`"
    - "{name!r} ya existe; vea `ccgd user password` y `role`"
  unknown:
    - there is no user {name!r}; `ccgd user list` shows who there is
    - no existe el usuario {name!r}; `ccgd user list` muestra los que hay
  ask: ["Password: ", "Contraseña: "]
  ask_again: ["Once more: ", "Repítala: "]
  differ:
    - the two passwords differ, so nothing was changed
    - las dos contraseñas no coinciden, así que no se ha cambiado nada
  not_text:
    - "standard input: the password must be UTF-8 text"
    - "entrada estándar: la contraseña debe ser texto UTF-8"
