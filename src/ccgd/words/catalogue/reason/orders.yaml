# Why an order is refused, flagged, late or written again.
not_role_holder: "{centre} no tiene el rol; lo tiene {following}"
not_predisposed: la instalación no está predispuesta
of_select: "selección: {reason}"
stopping: la pasarela se está deteniendo
tag_invalid: su marca de tiempo no es válida
tag_old: su marca de tiempo tiene {off_s:.1f} s de antigüedad, y el límite es de {limit_s:g} s
tag_ahead: su marca de tiempo va {off_s:.1f} s adelantada, y el límite es de {limit_s:g} s
not_finite: el valor no es un número finito
negative_limit: un límite de potencia no puede ser negativo
no_such_consigna: la consigna debe ser 0 o 1
no_such_mode: la modalidad debe ser 0 (ninguna), 1 (U) o 2 (Q)
out_of_range: "{value:g} está fuera del rango de {low:g} a {high:g} {unit}"
not_in_site: no figura en la configuración
takes_no_such_order: no admite «{signal:@signal}»
lacks_service: no tiene ningún servicio que admita «{signal:@signal}»
follows_pps: sigue al PPS {pps}
profile_cannot_carry: su perfil {profile} no permite ejecutar «{signal:@signal}»
predisposition_unknown: su predisposición se perdió con parte del registro
role_unknown: el rol se perdió con parte del registro
second_of_the_day: es la segunda activación del día
refused: "orden «{signal:@signal}» de {centre} rechazada: {reason}"
flagged: se ha obedecido la orden «{signal:@signal}», aunque {flags:and}
role_holder_absent: "{centre} tiene el rol y está sin conexión"
claim_lapsed: "{lapsed} no tiene conexión, así que el rol ha pasado a {following}, que lo reclama"
link_down: el enlace con la instalación está caído
unconfirmed: la instalación no la ha confirmado
link_replaced: el enlace se sustituyó al recargar la configuración
still_in_test_mode: la instalación no ha salido del modo de pruebas
not_yet_read: el registro puede estar incompleto, y aún no se ha leído la instalación
in_doubt: hay dudas sobre las órdenes vigentes en la instalación
behind_reduction: subiría la potencia de la instalación con una activación sin confirmar
consigna_expired: la consigna ha vencido
gateway_stopped: la pasarela se detuvo antes de que la instalación la confirmara
reads_otherwise: se lee {found:g}, y no {expected:g}
reads_not_in_force: el equipo no lo tiene en vigor
link_came_up: se ha restablecido el enlace
plant_restarted: la instalación se ha reiniciado
plant_forgot: "la instalación ha perdido el valor: {detail}"
test_mode_over: ha terminado el modo de pruebas
voltage_control: control de tensión
implied: se deduce de las órdenes vigentes
settings_changed: se ha cambiado su configuración
never_connected: no se ha conectado
overdue: "la orden «{signal:@signal}» = {value:g} está fuera de plazo: {reason}"
not_kept: "la instalación no mantiene «{signal:@signal}»: {reason}"
forgotten: "«{signal:@signal}»: {reason}"
below_limit: >-
  su límite marca {found_mw:g} MW, por debajo de los {limit_mw:g} MW vigentes. Se deja así hasta la
  próxima orden
on_without_order: >-
  la señal «{signal:@signal}» está activa en la instalación sin ninguna orden vigente. Se deja así
not_released: >-
  ha confirmado la desactivación, pero su límite sigue bajo. Se deja así hasta la próxima orden
limit_at_zero: >-
  su límite marca 0 MW, y esta pasarela nunca lo ha escrito. Si hay una activación vigente, pida al
  OS que la repita
