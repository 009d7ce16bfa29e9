# Mistakes in one key of a site, or in one entry.
bare_names:
  - "give bare names, such as ccgd.example.es: no https://, port or *"
  - "indique solo nombres, como ccgd.example.es: sin https://, puerto ni *"
console_unguarded:
  - >-
    {host!r} is beyond loopback, where the console needs TLS and users: give {lacking}, and add
    people with `ccgd user add`
  - >-
    {host!r} no es una dirección local (loopback), y ahí la consola necesita TLS y usuarios: indique
    {lacking} y dé de alta a las personas con `ccgd user add`
one_link: [give either iec104 or modbus, "indique iec104 o modbus, y solo uno de los dos"]
own_certificate:
  - a certificate of our own needs certificate, key and ca
  - un certificado propio necesita certificate, key y ca
host_alone:
  - give only a name or an address; port and tls have keys of their own
  - indique solo un nombre o una dirección; port y tls tienen sus propias claves
topic_signs:
  - "a topic cannot hold +, # or a control character"
  - "un topic no puede contener +, # ni caracteres de control"
prefix_signs:
  - a prefix cannot begin with $, which is the broker's, or be only /
  - un prefijo no puede empezar por $, que es del bróker, ni ser solo /
password_alone: [a password needs a username, password necesita también username]
hours_reversed:
  - hours must end after they begin; split a span that crosses midnight
  - las horas deben acabar después de empezar; divida el tramo si cruza la medianoche
dates_reversed: ["`to` must not come before `from`", "`to` no puede ser anterior a `from`"]
target_and_steps:
  - "give target_mw or steps, not both: the last step is the target"
  - "indique target_mw o steps, no ambos: el último escalón es el objetivo"
first_step: ["the first step must have after_s: 0", "el primer escalón debe tener after_s: 0"]
steps_fall:
  - each step must be later and lower than the one before
  - cada escalón debe ser posterior y más bajo que el anterior
power_factor:
  - a power factor lies between -1 and 1, and is not 0
  - un factor de potencia está entre -1 y 1, y no es 0
not_a_server:
  - "{text!r} is neither an IP address nor a host name"
  - "{text!r} no es ni una dirección IP ni un nombre de equipo"
clamps_reversed:
  - in clamps, the lower bound comes first
  - en clamps, el límite inferior va primero
address_part:
  - "{host} is not an IP address: each of its parts goes up to 255"
  - "{host} no es una dirección IP: cada una de sus partes llega como mucho a 255"
leading_zeros:
  - "{host} has leading zeros, which the system reads as octal; write {plain}"
  - "{host} tiene ceros a la izquierda, que el sistema lee en octal; escriba {plain}"
host_is_number:
  - >-
    {host} is a number, not an IP address; Excel does that to one, so give the cell the format Text
    and type it again
  - >-
    {host} es un número, no una dirección IP; es cosa de Excel: dé a la celda el formato Texto y
    vuelva a escribirla
host_is_url:
  - must be an IP address or a host name alone, not a URL
  - debe ser solo una dirección IP o un nombre de equipo, no una URL
host_has_port:
  - "{host} has a port in it; give that as `port`"
  - "{host} incluye un puerto; indíquelo en `port`"
not_a_host:
  - "{host} is neither an IP address, such as 10.0.0.7, nor a host name"
  - "{host} no es ni una dirección IP, como 10.0.0.7, ni un nombre de equipo"
file_or_env: [give either file or env, "indique file o env, y solo uno de los dos"]
not_a_zone:
  - "{name!r} is not a time zone, such as UTC or Europe/Madrid"
  - "{name!r} no es una zona horaria, como UTC o Europe/Madrid"
zero_scale: [scale cannot be 0, scale no puede ser 0]
qualifier:
  - the qualifier of a {type} command is at most {most}
  - el calificador de un mando de tipo {type} es como mucho {most}
beyond_modbus:
  - address {address} is beyond {last}, the last that a Modbus centre can reach
  - la dirección {address} pasa de {last}, la última al alcance de un centro Modbus
bit_table:
  - the {table} table holds bits, so the type must be bool
  - la tabla {table} contiene bits, así que el tipo debe ser bool
past_last_register:
  - a {kind} at {address} runs past the last register, 65535
  - un {kind} en {address} sobrepasa el último registro, el 65535
host_or_serial: [give either host or serial, "indique host o serial, y solo uno de los dos"]
serial_tls: [a serial line cannot have tls, una línea serie no puede tener tls]
broadcast:
  - on RTU, unit_id 0 is a broadcast, which no unit answers
  - en RTU, unit_id 0 es la dirección de difusión, a la que no responde ningún equipo
coil_value: [a coil's value is 0 or 1, el valor de una bobina es 0 o 1]
bit_scale: [a bit has no scale_factor, un bit no tiene scale_factor]
sunspec_table:
  - SunSpec points are in the holding table
  - los puntos SunSpec están en la tabla holding
sunspec_model: ["SunSpec has no model {model}", "SunSpec no tiene el modelo {model}"]
sunspec_point:
  - SunSpec has no numeric point {name!r}; write one such as 701.W
  - SunSpec no tiene el punto numérico {name!r}; escriba uno como 701.W
unknown: ["unknown {what:@site.noun} {word}", "no se reconoce {what:@site.noun} {word}"]
did_you_mean: ["{cause}; did you mean {meant}?", "{cause}; ¿quería decir {meant}?"]
choose_from: ["{cause}; choose from {known}", "{cause}; elija entre {known}"]
too_few_items: [has too few items, tiene demasiado pocos elementos]
missing: [is missing, falta]
foreign_key: [is not a key of this kind of entry, no es una clave de este tipo de entrada]
secret_in_site:
  - "a secret is never written in the site; give {{file: PATH}} or {{env: VARIABLE}}"
  - "un secreto nunca se escribe en la configuración; indique {{file: RUTA}} o {{env: VARIABLE}}"
not_value: ["{cause}, not {value}", "{cause}, no {value}"]
noun.key: [key, la clave]
noun.value: [value, el valor]
noun.service: [service, el servicio]
noun.signal: [signal, la señal]
noun.plant: [plant, la instalación]
noun.owner: [owner, el titular]
noun.profile: [profile, el perfil]
noun.protocol: [protocol, el protocolo]
noun.order: [order, la orden]
noun.centre: [centre, el centro]
noun.type: [type, el tipo]
noun.test: [test, la prueba]
noun.mapping: [mapping, la correspondencia]
wanted.int: [must be a whole number, debe ser un número entero]
wanted.float: [must be a number, debe ser un número]
wanted.finite: [must be a finite number, debe ser un número finito]
wanted.bool: [must be true or false, debe ser true o false]
wanted.string: [must be text, debe ser un texto]
wanted.path: [must be a file's path, debe ser la ruta de un fichero]
wanted.date: ["must be a date, such as 2026-01-31", "debe ser una fecha, como 2026-01-31"]
wanted.datetime:
  - must be a time, such as 2026-01-31T10:00:00+01:00
  - debe ser una fecha con hora, como 2026-01-31T10:00:00+01:00
wanted.list: ["must be a list, such as [a, b]", "debe ser una lista, como [a, b]"]
wanted.dict:
  - "must be keys with values, such as {{key: value}}"
  - "debe tener claves con valores, como {{clave: valor}}"
wanted.ip:
  - must be an IP address or a network, such as 10.0.0.7 or 10.0.0.0/24
  - debe ser una dirección IP o una red, como 10.0.0.7 o 10.0.0.0/24
limit.greater_than: ["must be more than {gt}", "debe ser mayor que {gt}"]
limit.greater_than_equal: ["must be at least {ge}", "debe ser al menos {ge}"]
limit.less_than: ["must be less than {lt}", "debe ser menor que {lt}"]
limit.less_than_equal: ["must be at most {le}", "debe ser como mucho {le}"]
limit.string_too_short: [must not be empty, no puede quedar vacío]
limit.string_too_long:
  - must have at most {max_length} characters
  - debe tener como mucho {max_length} caracteres
limit.too_short: ["must list at least {min_length}", "la lista debe tener al menos {min_length}"]
limit.too_long: ["must list at most {max_length}", "la lista debe tener como mucho {max_length}"]
noun.plant or unit: [plant or unit, la instalación o unidad]
noun.programming unit: [programming unit, la unidad de programación]
noun.plant with the service srap: [plant with the service srap, la instalación con servicio srap]
noun.plant or PPS that follows voltage setpoints:
  - plant or PPS that follows voltage setpoints
  - la instalación o PPS con consignas de tensión
noun.target: [target, el destino]
