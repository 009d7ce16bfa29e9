# When the record cannot be trusted, or a site would lose part of it.
unclean_stop: >-
  la última ejecución no terminó de forma ordenada. Cada instalación se lee antes de subir su
  potencia
last_events_unwritten: >-
  la última ejecución terminó sin poder escribir en el diario, así que sus últimas órdenes no
  constan. Cada instalación se lee antes de subir su potencia; pida al OS que repita el rol y
  sus órdenes vigentes
journal_set_aside: >-
  el diario estaba dañado ({reason}) y se conserva como {kept_as}. No se han podido recuperar el
  rol, las predisposiciones, las activaciones, los límites ni las consignas, y las instalaciones se
  dejan como están: pida al OS que los envíe de nuevo
folder_empty: >-
  la carpeta de datos no tiene diario, y puede que esta configuración ya haya funcionado antes. Cada
  instalación se lee antes de subir su potencia; salvo que sea nueva, pida al OS que repita el
  rol y sus órdenes vigentes
folder_restored: >-
  la carpeta de datos es una copia, así que pueden faltar órdenes posteriores. Sus órdenes solo se
  mantienen si se comprueba que la instalación las tiene; pida al OS que repita el rol y sus
  órdenes vigentes
found_activated: >-
  la señal «{signal:@signal}» está activa en la instalación sin que conste ninguna orden, así que se
  considera activada
found_reduced: >-
  su límite marca {limit_mw:g} MW sin que conste ninguna orden, así que se considera activada
may_be_reduced: no se puede leer su límite y no muestra potencia, así que se considera activada
order_unverified: >-
  «{signal:@signal}» = {value:g} consta en un registro antiguo, y no se ve que la instalación lo
  mantenga
doubts: "{doubts:semicolons}. Consulte al OS y use después `ccgd resolve`"
ended_by_order: ha llegado una orden
ended_by_reading: se ha podido leer su límite
test_uncertain: el registro no permite saber si la prueba sigue en curso
ended_by_power: la instalación muestra potencia
activation_stands: "{owner} tiene vigente «{signal:@signal}», y en la nueva configuración {reason}"
loses_member: pierde {plant}
carried_otherwise: se desactivaría por un registro o punto distinto del que la mantiene
address_changes_hands: su dirección {address} es de otra instalación, {other}
target_rises: su objetivo del SRAP es más alto
test_mode_changes: su perfil ejecuta de otra forma el modo de pruebas o las activaciones
orphaned: la orden «{signal:@signal}» está vigente, pero {reason}
needs_restart: un cambio de `{key}` exige reiniciar
old_site_runs: "sigue en uso la configuración anterior: {reason}"
order_dropped: "{owner} pierde «{signal:@signal}» = {value:g}: {reason}"
addresses_reassigned: >-
  {plant} toma las direcciones que tenía {former}, pero no sus órdenes: pida al OS que las
  repita
role_holder_removed: "{centre} pierde el rol, al salir de la configuración"
fixed_setpoint_dropped: >-
  {owner} pierde su consigna fija pendiente de {setpoint:g}, al salir de la configuración
losses: "{first:semicolons}{more:more}"
disk_filling: al ritmo actual, al disco le quedan {days} días, con {free_gb:g} GB libres
