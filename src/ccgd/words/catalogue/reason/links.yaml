# The reasons that links of every protocol give.
not_in_profile: el perfil no incluye «{signal:@signal}»
not_connected: la instalación no está conectada
withdrawn: la sustituyó un valor posterior
gave_way: cedió el paso a una orden urgente
connected: conectado
link_closed: se cerró el enlace
connection_closed: se cerró la conexión
timed_out: tiempo de espera agotado
not_a_host_name: "{host!r} no es un nombre de equipo"
internal_error: "error interno: {error}"
address_not_allowed: dirección no permitida
too_many_handshakes: demasiadas negociaciones TLS sin terminar
too_many_connections: "demasiadas conexiones: se cerró la más inactiva"
connection_failed: "fallo de conexión: {cause}"
tls_failed: "TLS: {cause}"
handshake_failed: "fallo en la negociación TLS: {cause}"
handshake_unanswered: sin respuesta a la negociación TLS
certificate_refused: "certificado rechazado: {cause:foreign}"
wrong_peer_name: su certificado es para {names}, no para {expected}
no_peer_name: su certificado no lleva ningún nombre, y se esperaba {expected}
tls_files_unusable: "{problem:foreign}"
certificate_revoked: el certificado de {subject} está revocado
too_many_key_renewals: renovó sus claves más de {most} veces en {window_s:g} s
certificate_expires: "{name} caduca el {time} UTC"
certificate_expired: "{name} caducó el {date}"
certificate_file_unreadable: >-
  {file} no se puede leer o está dañado, así que sus novedades no están en vigor
crl_out_of_date: la CRL de {file} debía renovarse el {date}
