# The reasons that only IEC 104 links give.
not_a_frame: "no es una trama IEC 104: {start}"
malformed_control_frame: "trama de control mal formada: {start}"
frame_out_of_sequence: llegó la trama {came} en lugar de la {expected}
unsent_frame_acknowledged: acusó recibo hasta la trama {number}, que no se había enviado
no_acknowledgement: sin acuse de recibo durante {waited_s:.1f} s
test_frame_unanswered: sin respuesta a una trama de prueba durante {waited_s:.1f} s
asdu_too_short: una ASDU de solo {size} bytes
asdu_with_no_object: una ASDU de tipo {type_id} sin objetos
asdu_of_wrong_length: "{type_name} con {objects} objetos en {size} bytes"
started_by: iniciado por {peer}
stopped_by: detenido por {peer}
peer_lost: "{peer}: {cause}"
answers_not_taken: sigue preguntando sin recoger las respuestas
sent_before_startdt: enviada antes de STARTDT
unknown_asdu_type: tipo {type_id} desconocido
unknown_cause: causa de transmisión {cause} desconocida
negative_cause: causa de transmisión {cause} desconocida, marcada como negativa
unknown_common_address: dirección común {common_address} desconocida
test_bit_set: lleva activado el bit de prueba
several_objects: "{objects} objetos en una sola petición"
unknown_object_address: dirección desconocida
type_does_not_fit: "{type_name} no sirve para un punto de clase {kind:foreign}"
no_select_to_deactivate: no hay ninguna selección que desactivar
double_state_undefined: el estado {state} de un mando doble no es ni OFF ni ON
execute_differs_from_select: la ejecución difiere de su selección
select_expired: su selección ha caducado
execute_with_no_select: ejecución sin selección previa
read_of_unknown_address: lectura de una dirección desconocida
station_address_not_zero: una petición a la estación debe llevar la dirección 0
no_interrogation_groups: "calificador de interrogación {qualifier}: no hay grupos"
too_many_interrogations: demasiadas interrogaciones a la vez
startdt_unanswered: sin respuesta a STARTDT
closed_at_startdt: "sin respuesta a STARTDT: {cause}"
closed_at_startdt_in_tls: "sin respuesta a STARTDT: {cause}; ¿acepta nuestro certificado?"
common_address_denied: no conoce la dirección común {common_address}
interrogation_refused: "interrogación rechazada: {cause:foreign}"
connected_by_second_path: conectado por su segunda dirección, {host}:{port}
not_a_switch_value: "{value:g} no es ni 0 ni 1, como exige un mando de tipo {kind}"
setpoint_too_large: "{value:g} no cabe en una consigna de tipo {kind}"
setpoint_out_of_range: >-
  {value:g} está fuera del rango de una consigna de tipo {kind}, de {low:g} a {high:g}
command_refused: rechazada por la instalación
select_refused: selección rechazada por la instalación
command_not_understood: "rechazada por la instalación: {cause:foreign}"
not_carried_out: la instalación no ha podido ejecutarla
ended_negatively: la instalación la confirmó, y después la terminó en negativo
no_confirmation: sin confirmación en {timeout_s:g} s
no_termination: sin ACT_TERM en {timeout_s:g} s
no_echo: sin eco en {timeout_s:g} s
