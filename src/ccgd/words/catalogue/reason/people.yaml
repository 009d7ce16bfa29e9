# Test mode and fixed setpoints.
ended: finalizado
expired: caducado
test_unconfirmed: la instalación no lo confirmó
test_not_kept: la instalación no lo mantiene
activation_first: llegó antes una activación
plant_left_site: la instalación se quitó de la configuración
order_stands: la orden «{signal:@signal}» está vigente
release_under_way: la desactivación de «{signal:@signal}» no ha llegado a la instalación
in_test_mode: >-
  {by} la puso en modo de pruebas hasta el {until:iso}: las activaciones no reducen su potencia
test_expiring: >-
  el modo de pruebas está a punto de caducar; si entonces hay una activación vigente, se ejecutará
found_in_test_mode: >-
  se encontró en modo de pruebas sin ninguna prueba en curso, y se la está sacando de él
may_be_in_test_mode: puede estar en modo de pruebas, y no ha confirmado su salida
applied: aplicada
cancelled: anulada
no_such_provider: no existe esa instalación o PPS
not_on_fixed_setpoints: "la configuración no le asigna `voltage: {{provision: fixed}}`"
no_such_fixed_mode: la modalidad debe ser 1 (U) o 2 (Q)
entered_late: "Llega tarde: debe aplicarse en las {deadline_h:g} h siguientes al aviso."
short_notice: El OS debe avisar con {notice_h:g} h de antelación; este aviso tiene menos.
replaces_entry: Sustituye a la de {setpoint:g} que había introducido {by}.
fixed_setpoint_due: >-
  la consigna fija debe estar en la instalación antes del {due:iso}, y aún no lo está
fixed_setpoint_lost: "no se ha podido aplicar la consigna fija: {reason}"
