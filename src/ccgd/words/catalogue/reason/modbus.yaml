# Why a Modbus request, value or link failed.
unit_answering: responde
unit_answering_without: responde; {lacks:semicolons}
unit_not_yet_reached: aún sin contactar
unit_unreachable: "no se puede conectar con {place}: {cause}"
unit_down: "el enlace está caído: {cause}"
serial_port_gone: el puerto serie ha desaparecido
not_modbus_tcp: "no es Modbus TCP: {header}"
no_modbus_answer: sin respuesta en {timeout_s:g} s
modbus_exception: excepción {number} ({name:foreign})
unfitting_reply: "una respuesta que no corresponde a la petición: {reply}"
at_register: "{place}: {cause}"
table_not_writable: no se puede escribir en la tabla {table}
does_not_fit_bit: "{value:g} no cabe en el bool de {place}"
does_not_fit_register: "{value:g} ({raw:g} en bruto) no cabe en el {type} de {place}"
register_has_no_value: el equipo indica que no tiene valor
register_not_a_number: se lee como {value:g}
unusable_scale_factor: su factor de escala, {exponent}, no es una potencia de diez utilizable
scale_factor_changed: el factor de escala cambió mientras se leía el valor
only_single_writes: >-
  el equipo solo escribe los registros de uno en uno, así que este valor sería incorrecto durante un
  instante; permítalo con split_writes: true
timer_not_set: >-
  el valor se ha escrito, pero puede actuar tarde o no mantenerse: el tiempo de {place} no se puede
  ajustar a {seconds} s: {cause}
timer_kept: el equipo mantiene {seconds} s
revert_not_refreshed: "no se ha podido renovar su temporizador de reversión: {cause}"
no_sunspec_map: el equipo no tiene mapa SunSpec
no_sunspec_point: el equipo no tiene el punto SunSpec {points:or}
sunspec_map_unread: "aún no se puede leer su mapa SunSpec: {cause}"
modbus_client_came: "{peer}"
modbus_client_left: "{peer} cerró la conexión"
modbus_client_disconnected: "se desconectó a {peer}: {cause}"
unknown_unit_id: identificador de unidad {unit_id} desconocido
function_not_served: la función {function} no se atiende
malformed_write: escritura mal formada
several_commands_in_write: más de un mando en una sola escritura
bad_coil_value: valor de bobina {data}
half_float_written: escritura de la mitad de un float
no_switch_at_coil: no hay ningún mando en la bobina {address}
no_setpoint_at_register: no hay ninguna consigna en el registro holding {address}
