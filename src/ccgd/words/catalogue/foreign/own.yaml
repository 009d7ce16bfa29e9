# What the gateway passes on or stores as English text, where it must not wait for the catalogue.
disk.stalled:
  - the disk takes over {ms} ms to write the journal
  - el disco tarda más de {ms} ms en escribir el diario
disk.journal:
  - "the journal cannot be written: {cause:foreign}"
  - "no se puede escribir en el diario: {cause:foreign}"
disk.closed: [the journal is closed, el diario está cerrado]
disk.history:
  - "the history cannot be written: {cause:foreign}"
  - "no se puede escribir el histórico: {cause:foreign}"
disk.history_stalled: [the disk has stalled, el disco no responde]
disk.history_lost:
  - "part of the history is lost: {cause:foreign}"
  - "se ha perdido parte del histórico: {cause:foreign}"
disk.removed: ["{file} was removed", "{file} se ha borrado"]
disk.damaged: ["{file} was damaged", "{file} estaba dañado"]
disk.last_signature: [the last signature, la última firma]
job.listener: ["the listener of {name}", "la escucha de {name}"]
job.link: ["the link to {name}", "el enlace con {name}"]
job.orders: ["the orders of {name}", "las órdenes de {name}"]
job.delivery: ["the delivery of order {order}", "la entrega de la orden {order}"]
job.handling: ["the handling of {message}", "el tratamiento de {message}"]
job.history: [the history, el histórico]
job.clock: [the clock, el reloj]
job.tick: [the tick, las tareas periódicas]
job.reloading: [reloading, la recarga]
job.certificates: [the certificates, los certificados]
job.timer: [a timer, un temporizador]
job.order: [an order, una orden]
job.review: [a review, una revisión]
mqtt.broker: ["broker {place}: {cause:foreign}", "bróker {place}: {cause:foreign}"]
mqtt.unpublished:
  - "events are not being published: {cause:foreign}"
  - "no se están publicando los eventos: {cause:foreign}"
mqtt.no_acknowledgement:
  - no acknowledgement within {seconds} s
  - sin acuse de recibo en {seconds} s
mqtt.lost: [the connection was lost, se ha perdido la conexión]
mqtt.hung_up:
  - it hung up on us; it may want TLS, or a certificate of ours
  - nos ha cortado; puede que exija TLS, o un certificado nuestro
mqtt.refused:
  - "the broker refused us: {cause:foreign}"
  - "el bróker nos ha rechazado: {cause:foreign}"
mqtt.no_greeting: [no answer to our MQTT greeting, sin respuesta a nuestro saludo MQTT]
console.name: [the console, la consola]
console.short_token:
  - the console's token needs at least {count} characters
  - el token de la consola necesita al menos {count} caracteres
secret.variable: ["environment variable {name}", "la variable de entorno {name}"]
secret.file: ["secret file {path}", "el fichero de secreto {path}"]
secret.not_set: ["{place:foreign} is not set", "{place:foreign} no está definida"]
secret.not_text: ["{place:foreign} is not UTF-8 text", "{place:foreign} no es texto UTF-8"]
secret.empty: ["{place:foreign} is empty", "{place:foreign} no contiene nada"]
tls.authority: ["TLS authority {path}", "la autoridad TLS {path}"]
tls.certificate: ["TLS certificate {path}", "el certificado TLS {path}"]
tls.key: ["TLS key {path}", "la clave TLS {path}"]
tls.unreadable:
  - "cannot read {what:foreign}: {cause:foreign}"
  - "no se puede leer {what:foreign}: {cause:foreign}"
tls.damaged:
  - "{what:foreign} is damaged: {cause:foreign}"
  - "{what:foreign} tiene errores: {cause:foreign}"
tls.encrypted:
  - "TLS key {path} is encrypted: give key_password"
  - "la clave TLS {path} está cifrada: indique key_password"
tls.pair:
  - "TLS certificate {certificate} and key {key}: {cause:foreign}"
  - "certificado TLS {certificate} y clave {key}: {cause:foreign}"
tls.mismatch: [they do not belong together, no se corresponden]
tls.password: [wrong key_password, key_password incorrecta]
tls.one_damaged: [one of them is damaged, uno de los dos está dañado]
tls.not_pem:
  - >-
    {what:foreign} holds {content:foreign}; give it in PEM form (`openssl pkcs12` converts a .p12 or
    .pfx)
  - >-
    {what:foreign} contiene {content:foreign}; póngalo en formato PEM (`openssl pkcs12` convierte un
    .p12 o un .pfx)
tls.binary:
  - binary data that is neither a certificate nor a CRL
  - datos binarios que no son ni un certificado ni una CRL
tls.holds_none:
  - "{what:foreign} holds no {content:foreign} in PEM form"
  - "{what:foreign} no contiene {content:foreign} en formato PEM"
tls.a_certificate: [certificate, ningún certificado]
tls.a_key: [private key, ninguna clave privada]
serial.settings:
  - "the port does not take these settings: {cause:foreign}"
  - "el puerto no admite estos ajustes: {cause:foreign}"
cause.type: [unknown type, tipo desconocido]
cause.cause: [unknown cause, causa de transmisión desconocida]
cause.station: [unknown common address, dirección común desconocida]
kind.switch: [switch, mando]
kind.setpoint: [setpoint, consigna]
cell.table: ["{table} address {address:d}", "la dirección {address:d} de {table}"]
cell.command: ["command address {address:d}", "la dirección de mando {address:d}"]
cell.monitored: ["monitored address {address:d}", "la dirección de supervisión {address:d}"]
cell.sunspec: ["SunSpec point {point}", "el punto SunSpec {point}"]
annex: ["P.O. {procedure} annex {part}", "P.O. {procedure} anexo {part}"]
centres_order:
  - the order of the centres, and so their numbers in role_following
  - el orden de los centros, y con él sus números en role_following
disk.read_only: [the journal is open only for reading, el diario está abierto solo para lectura]
job.log: [the log, la réplica del diario]
job.lease: [the lease, la concesión de etcd]
