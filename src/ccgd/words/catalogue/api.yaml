# What the console's server says when it refuses a request.
kv_or_mvar: [give either kv or mvar, "indique kv o mvar, y solo uno de los dos"]
no_users:
  - "{path}: no users, so the console is closed; `ccgd user add`"
  - "{path}: no hay usuarios, así que la consola está cerrada; use `ccgd user add`"
content_type: ["send Content-Type: application/json", "envíe Content-Type: application/json"]
no_subject:
  - the site has no plant, PPS or programming unit {subject!r}
  - la configuración no tiene ninguna instalación, PPS ni unidad de programación {subject!r}
too_many_events:
  - more than {most:,} events match; use `ccgd events`
  - coinciden más de {most:,} eventos; use `ccgd events`
no_plant:
  - the site has no plant or PPS {name!r}
  - la configuración no tiene ninguna instalación ni PPS {name!r}
too_many_days: ["ask for {days} days at most", "pida {days} días como mucho"]
iso_time:
  - give ISO 8601, such as 2026-03-31T14:05; in a URL, + is %2B
  - use ISO 8601, como 2026-03-31T14:05; en una URL, + se escribe %2B
changing_clock:
  - Madrid's clocks skip or repeat that hour; give its offset
  - el cambio de hora se salta o repite esa hora; indique su desfase con UTC
given_twice:
  - a parameter is given twice; part several kinds by commas
  - hay un parámetro repetido; separe con comas los distintos tipos
password_length:
  - a password needs {least} to {most} characters
  - una contraseña debe tener entre {least} y {most} caracteres
newer_users:
  - format {version} is newer than this program's {ours}
  - el formato {version} es más reciente que el de este programa, el {ours}
upgrade: ["{path}: {newer}; upgrade ccgd", "{path}: {newer}; actualice ccgd"]
restore_users:
  - restore it, or move it away and add the users again
  - restáurelo, o apártelo y vuelva a dar de alta a los usuarios
users_damaged:
  - "{path}: is damaged, or is no file of users; {advice}"
  - "{path}: está dañado, o no es un fichero de usuarios; {advice}"
too_much: [that is too much at once; ask for less, pida menos datos]
closed:
  - no user can log in; `ccgd status` says why
  - ningún usuario puede entrar; `ccgd status` explica por qué
no_route: [there is no such route, esa ruta no existe]
gateway_lost: [the gateway does not answer, la pasarela no responde]
log_in: [log in first, inicie sesión primero]
csrf: [X-CSRF-Token must hold the session's `csrf`, X-CSRF-Token debe llevar el `csrf` de la sesión]
read_only:
  - with no users it is read-only; `ccgd user add`
  - sin usuarios es de solo lectura; use `ccgd user add`
operator_only: [only an operator may do this, solo un usuario operador puede hacerlo]
log_in_or_token:
  - log in, or give the console's bearer token
  - inicie sesión, o envíe el token de la consola
wrong_host:
  - the console does not go by this name; list it under `console.names`
  - la consola no atiende con este nombre; añádalo a `console.names`
other_origin: [the request comes from another site, la petición procede de otro sitio web]
many_questions: [too many different questions at once, demasiadas consultas distintas a la vez]
throttled: [too many attempts; wait, demasiados intentos; espere]
wrong_login: [wrong name or password, usuario o contraseña incorrectos]
no_file: [that test has no such file, esa prueba no tiene ese fichero]
period:
  - "`from` must be in the past, and before `to`"
  - "`from` debe estar en el pasado, y ser anterior a `to`"
many_queries: [too many queries are waiting, hay demasiadas consultas en espera]
query_failed:
  - the query failed; see the gateway's log
  - la consulta ha fallado; vea el log de la pasarela
