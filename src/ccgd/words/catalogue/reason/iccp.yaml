associated: "asociado con {peer}"
associated_without_table: "asociado con {peer}, que no ha mostrado su tabla bilateral"
association_lost: "{peer}: {cause}"
association_released: liberó la asociación
association_aborted: abortó la asociación
not_iccp: envió algo que no es ICCP, o con demasiados niveles
pdu_too_long: "envió una PDU de más de {most} octetos"
pdu_size_too_small: "admite PDU de {size} octetos, y el mínimo es {least}"
no_association: "sin asociación en {seconds:g} s"
request_unanswered: "dejó una petición sin respuesta durante {seconds:g} s"
not_reading: no lee lo que se le envía
wrong_address: "dio {given} como {key}, que en la configuración es {expected}"
wrong_application_context: "pidió el contexto de aplicación {given}, que no es MMS"
call_refused: "el centro rechazó la llamada; revise {keys}"
wrong_table: "su tabla bilateral es {given!r}, no {expected!r}"
table_not_shown: no muestra su tabla bilateral, y la configuración tiene require_table
no_such_domain: "no tiene tabla bilateral en el dominio {domain}; revise remote_domain"
wrong_domain: "pidió el dominio {given!r}, no {expected!r}"
serves_no_points: no responde como servidor TASE.2, así que ninguno de sus puntos puede ser una orden
report_unacknowledged: "no confirma los informes críticos de {transfer_set}"
not_a_device: "{name!r} no es un dispositivo de la tabla bilateral"
orders_are_points: "se escribió {name!r}, y este enlace recibe las órdenes como puntos"
wrong_type_for_device: "{name} no admite un valor de ese tipo"
not_open_or_close: un mando es 0 o 1
device_not_selected: el dispositivo no estaba seleccionado, o su selección caducó
device_busy: el dispositivo está seleccionado en otra asociación
bad_quality: el centro no marca su punto como válido
wrong_kind_of_point: "su punto {name} no es del tipo que lleva esta orden"
changed_unseen: su punto cambió con el enlace caído
stale_off: "{centre} tiene el rol y muestra «{signal:@signal}» a 0 sin haberla mostrado a 1, así que sigue vigente"
