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
