# Notifications, their targets, and `ccgd notify`.

# Messages
title: ["[{site}] {what}", "[{site}] {what}"]
escalated_title: ["[{site}] Unacknowledged: {what}", "[{site}] Sin reconocer: {what}"]
of: ["{title}: {names}", "{title}: {names}"]
many: ["{title}: {count} alarms", "{title}: {count} alarmas"]
and_others: ["{first}, and {count} more", "{first} y {count} más"]
heading: ["{what} ({priority})", "{what} ({priority})"]
each: ["{name}: {it}", "{name}: {it}"]
first: ["The first, {name}: {it}", "La primera, {name}: {it}"]
all: ["All of them: {names}.", "Todas: {names}."]
raised: ["{time}, {cause}.", "{time}, {cause}."]
times: ["It has been raised {count} times.", "Ha saltado {count} veces."]
returned: ["It ended at {time}.", "Terminó el {time}."]
over: [It has since ended or been acknowledged., Ya ha terminado o se ha reconocido.]
acknowledged: ["{by} has acknowledged it.", "La ha reconocido {by}."]
unanswered: ["Nobody has acknowledged it since {time}.", "Nadie la ha reconocido desde el {time}."]
telephone: ["Telephone: {number}.", "Teléfono: {number}."]
advice: ["What to do: {advice}", "Qué hacer: {advice}"]
test_title: [Test message, Mensaje de prueba]
test_body:
  - "{time}: this is a test of the notifications of {site}. There is nothing to do."
  - "{time}: esto es una prueba de las notificaciones de {site}. No hay que hacer nada."
heartbeat_title: [Sign of life, Señal de vida]
heartbeat_body: ["{time}: the gateway of {site} is running.", "{time}: la pasarela de {site} está en marcha."]

# Why a target fails
unreadable: ["its URL cannot be read: {error}", "no se puede leer su URL: {error}"]
one_line:
  - its file or variable must hold one URL, on one line
  - su fichero o su variable debe contener una sola URL, en una línea
url_not_kept:
  - its URL is only in the site file, which cannot be read; mend the file and reload
  - su URL solo está en el fichero de configuración, que no se puede leer; corríjalo y recargue
unusable:
  - Apprise cannot use its URL; check the service's name and what that service needs
  - Apprise no puede usar su URL; revise el nombre del servicio y los datos que este exige
plain_web:
  - Apprise cannot use its URL; for a webhook, write jsons in place of https, or json in place of http
  - Apprise no puede usar su URL; para un webhook, escriba jsons en lugar de https, o json en lugar de http
http_status: ["it answered with HTTP status {status}", "respondió con el estado HTTP {status}"]
tls: ["TLS failed, or its certificate is not trusted", falló TLS o su certificado no es de confianza]
no_host: [its host's name cannot be resolved, no se puede resolver el nombre de su servidor]
refused: [it refused the connection, rechazó la conexión]
timeout: [it did not answer in time, no respondió a tiempo]
login: [it refused the user or the password, rechazó el usuario o la contraseña]
recipient: [it refused the sender or a recipient, rechazó el remitente o un destinatario]
unreachable: [the connection failed, falló la conexión]
failed: [it did not take the message, no aceptó el mensaje]

# Mistakes in the site
not_a_url:
  - "must be an Apprise URL, such as mailtos://user:password@host, or {{file: PATH}} or {{env: VARIABLE}}"
  - "debe ser una URL de Apprise, como mailtos://usuario:clave@servidor, o bien {{file: RUTA}} o {{env: VARIABLE}}"
url_misplaced:
  - a URL goes straight after `url`; `file` takes a file's path and `env` a variable's name
  - una URL va justo después de `url`; `file` lleva la ruta de un fichero y `env` el nombre de una variable
one_url: ["give one of url, file and env", "indique una sola de las claves url, file y env"]
heartbeat_alone:
  - a target with heartbeat_s gets no alarms, so give those another entry
  - un destino con heartbeat_s no recibe alarmas, así que póngalas en otra entrada
same_name: ["another target is called {name!r}", "ya hay otro destino llamado {name!r}"]
stray_key:
  - "has something that is not one of its keys, {keys}; write url: and then the URL in quotes"
  - "contiene algo que no es ninguna de sus claves, {keys}; escriba url: y después la URL entre comillas"

# The command
none:
  - "{site}: there is no `notify`, so nobody is notified"
  - "{site}: no hay `notify`, así que no se notifica a nadie"
no_target: ["there is no target {name!r}; choose from {names}", "no hay ningún destino {name!r}; elija entre {names}"]
column_target: [Target, Destino]
column_gets: [Gets, Recibe]
column_result: [Result, Resultado]
gets_heartbeat: ["a sign of life every {s:g} s", "una señal de vida cada {s:g} s"]
gets_1: [priority 1, prioridad 1]
gets_2: [priorities 1 and 2, prioridades 1 y 2]
gets_3: [every alarm, todas las alarmas]
gets_activations: [activations, activaciones]
gets_of: ["of {names}", "de {names}"]
gets_after: ["after {s:g} s unacknowledged", "tras {s:g} s sin reconocer"]
sent: [sent, enviado]
usable: ["its URL is usable; --test sends a message", "su URL es válida; --test envía un mensaje"]
problem: ["FAILS: {problem}", "FALLA: {problem}"]
