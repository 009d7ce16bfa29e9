# What to do about each alarm, by its code.
plant_link:
  - Check the link to the plant. Its orders will be delivered when it returns.
  - Revise la comunicación con la instalación. Sus órdenes se entregarán cuando vuelva.
centre_link:
  - Its orders cannot arrive. Check the line, and tell the centre.
  - No pueden llegar sus órdenes. Revise la línea y avise al centro.
role_holder_link:
  - Phone the operator, so that it restores the link or claims the role from its other centre. Check the line.
  - Llame al operador del sistema para que restablezca el enlace o reclame el rol desde su otro centro. Revise la línea.
centre_overflow:
  - Restore the link, and ask for a general interrogation.
  - Restablezca el enlace y pida una interrogación general.
order_overdue:
  - Phone the plant. The gateway keeps trying.
  - Llame a la instalación. La pasarela sigue intentándolo.
order_forgotten:
  - Find out whether the device restarted, or something else writes to it.
  - Averigüe si el equipo se reinició o si alguien más le escribe.
activation_refused:
  - "Phone the system operator: it was not carried out."
  - "Llame al operador del sistema: no se ha ejecutado."
activation_flagged:
  - It was obeyed. Confirm it with the system operator.
  - Se ha obedecido. Confírmela con el operador del sistema.
activation_orphaned:
  - Put the plant back in the site, or phone the system operator.
  - Devuelva la instalación a la configuración o llame al operador del sistema.
srap_off_course:
  - Phone the plant and have it reduce now.
  - Llame a la instalación y haga que reduzca ya.
srad_off_course:
  - Phone the physical units and have them reduce now.
  - Llame a las unidades físicas y haga que reduzcan ya.
srad_overrun:
  - "Ask the system operator: the gateway never releases a unit by itself."
  - "Pregunte al operador del sistema: la pasarela no libera por sí sola."
srad_shortfall:
  - Consumption is under the assigned power, which is penalised. Tell the unit.
  - El consumo está por debajo de la potencia asignada y se penaliza. Avise a la unidad.
voltage_s2:
  - Find out why the reactive power does not follow the setpoint.
  - Compruebe por qué la reactiva no sigue la consigna.
voltage_holding:
  - Good measurements are missing. Check the meter and its link.
  - Faltan medidas válidas. Revise el equipo de medida y su enlace.
fixed_setpoint_due:
  - Restore the link, or have it applied at the plant.
  - Restablezca el enlace o haga que la apliquen en local.
fixed_setpoint_lost:
  - Mend the site, and enter it again.
  - Corrija la configuración e introdúzcala de nuevo.
test_mode:
  - Activations do not cut its power. End it when you are done.
  - Las activaciones no reducen su potencia. Termine el modo de pruebas al acabar.
test_mode_expiring:
  - "Extend it if the test goes on: any activation will then be carried out."
  - "Prolónguelo si siguen las pruebas: después se ejecutará toda activación."
clock_unlocked: [Check chrony and the GPS receiver., Revise chrony y el receptor GPS.]
clock_error:
  - Check the GPS antenna and chrony's sources.
  - Revise la antena GPS y las fuentes de chrony.
clock_stepped: [Bear it in mind when reading the journal., Téngalo en cuenta al leer el diario.]
journal_disk:
  - "Free or mend the disk now. Do not restart: orders would be lost."
  - "Libere espacio o repare el disco ya. No reinicie: se perderían órdenes."
journal_damaged:
  - Ask the system operator to repeat its role and its standing orders.
  - Pida al operador del sistema que repita el rol y las órdenes vigentes.
disk_filling:
  - Archive the journal, thin the history or keep fewer days of it, or add disk.
  - Archive el diario, reduzca el histórico o guarde menos días, o amplíe el disco.
thinning:
  - Mend what the message names. The day stays whole, and is tried again every hour.
  - Corrija lo que indica el mensaje. El día sigue entero, y se reintenta cada hora.
history_disk: [Free or mend the disk., Libere espacio o repare el disco.]
site_refused:
  - The previous one still runs. Mend it with the help of “ccgd validate”.
  - Sigue en uso la anterior. Corrija la nueva con ayuda de «ccgd validate».
console:
  - Check its users, its certificate and its port.
  - Revise sus usuarios, su certificado y su puerto.
mqtt: [See the gateway's log., Consulte el log de la pasarela.]
mqtt_broker: [Events will be sent when it returns., Los eventos se enviarán cuando vuelva.]
mqtt_skipped:
  - To send them, put the archive back, and delete mqtt-position.json with the gateway stopped.
  - Para enviarlos, reponga el archivo y borre mqtt-position.json con la pasarela parada.
centre_port:
  - Its orders cannot arrive. Free the port or check the certificates; the gateway keeps trying.
  - >-
    Sus órdenes no pueden llegar. Libere el puerto o revise los certificados; la pasarela lo
    reintenta.
stale_off:
  - Phone the operator, since the plant stays reduced. To release it, that centre sets its point on and then off.
  - Llame al OS, pues la instalación sigue reducida. Para liberarla, ese centro pone su punto a 1 y después a 0.
role_moved:
  - The centre that held the role has no link. Confirm the change with the operator.
  - El centro que tenía el rol no tiene enlace. Confirme el cambio con el operador del sistema.
orders_dropped:
  - Correct the site, or tell the operator that they no longer stand.
  - Corrija la configuración o avise al operador del sistema de que ya no están vigentes.
time_tag_refused:
  - Check both clocks, and ask the operator to repeat it.
  - Revise los dos relojes y pida al operador del sistema que la repita.
plant_differs:
  - Phone the plant. The gateway does not raise it without a new order.
  - Llame a la instalación. La pasarela no sube su potencia sin una orden nueva.
plant_in_doubt:
  - Ask the operator what stands, and resolve it on the plant's page.
  - Pregunte al operador del sistema qué sigue vigente y resuélvalo en la página de la instalación.
measurement_implausible:
  - It is sent as invalid. Check the profile's unit and scale, and the instrument.
  - Se envía como no válida. Revise la unidad y la escala del perfil, y el equipo de medida.
test_mode_found:
  - Ask the plant who turned it on. The gateway turns it off.
  - Pregunte a la instalación quién lo activó. La pasarela lo desactiva.
unclean_stop:
  - Find the cause in the gateway's log, and look at any plant in doubt.
  - Averigüe la causa en el log de la pasarela y revise las instalaciones en duda.
record_incomplete:
  - Ask the operator to repeat its role and its standing orders.
  - Pida al operador del sistema que repita el rol y las órdenes vigentes.
overload:
  - Orders go first, so polling has slowed. Raise poll_s or the plants' deadbands, free the processor, or split the fleet.
  - Las órdenes van primero, por lo que el sondeo se ha ralentizado. Aumente poll_s o las bandas muertas de las plantas, libere el procesador o divida la flota.
gateway_frozen:
  - An order may have been delayed. Check the machine's load.
  - Alguna orden pudo retrasarse. Revise la carga de la máquina.
certificate:
  - Renew the certificate or the CRL, or tell its holder. The new file is used without a restart.
  - Renueve el certificado o la CRL, o avise a su titular. El fichero nuevo se usa sin reiniciar.
internal_fault:
  - Keep the gateway's log, and report the fault.
  - Guarde el log de la pasarela y comunique el fallo.
signal_alarm:
  - The site declares this state of the plant an alarm. Call the plant; the alarm ends when the state does.
  - La configuración declara como alarma este estado de la instalación. Llame a la instalación; la alarma cesa cuando cesa el estado.
own_command_failed:
  - The gateway does not repeat it, and the plant may have carried it out. Check the plant's state before the centre gives it again.
  - La pasarela no lo repite, y puede que la instalación lo haya ejecutado. Compruebe el estado de la instalación antes de que el centro lo dé de nuevo.
activation:
  - Watch that the power comes down in time. Only the operator ends it.
  - Vigile que la potencia baje a tiempo. Solo el operador del sistema puede desactivarla.
srap_breach:
  - Phone the plant, and have it reduce if the activation stands. Keep the activation's report, as a breach disqualifies it for three months.
  - Llame a la instalación y haga que reduzca si la activación sigue vigente. Guarde el informe de la activación, pues un incumplimiento la deshabilita durante tres meses.
srad_breach:
  - Phone the physical units, and have them reduce if the activation stands. Energy that is not shed is penalised.
  - Llame a las unidades físicas y haga que reduzcan si la activación sigue vigente. La energía no reducida se penaliza.
srap_not_shown:
  - Phone the plant to confirm that it has reduced, and ask for its own record of the power.
  - Llame a la instalación para confirmar que ha reducido y pídale su propio registro de potencia.
srad_not_shown:
  - Phone the physical units to confirm that they have reduced, and ask for their meters' records.
  - Llame a las unidades físicas para confirmar que han reducido y pídales el registro de sus contadores.
notifier:
  - Nobody is being notified, so watch the console. See the gateway's log.
  - No se está notificando a nadie, así que vigile la consola. Consulte el log de la pasarela.
notify_target:
  - Phone whoever is on call about anything urgent. The gateway keeps trying; “ccgd notify --test” tries each target.
  - Avise por teléfono al retén de todo lo urgente. La pasarela lo sigue intentando; «ccgd notify --test» prueba cada destino.
takeover:
  - Check that both centres are connected, and find out what happened to the other node.
  - Compruebe que los dos centros están conectados, y averigüe qué le pasó al otro nodo.
pair_etcd:
  - Restore etcd. Until then new orders are carried out, but nothing is rewritten or regulated, and there is no takeover.
  - Restablezca etcd. Hasta entonces se ejecutan las órdenes nuevas, pero no se reescribe ni se regula nada, y no hay relevo.
pair_standby:
  - Start the other node, or mend its fault. Until then a failure of this one stops the service.
  - Arranque el otro nodo, o corrija su fallo. Hasta entonces, un fallo de este interrumpe el servicio.
pair_sites:
  - Give both nodes the same site, and reload each. A takeover would apply the other's.
  - Ponga la misma configuración en los dos nodos y recargue ambos. Un relevo aplicaría la del otro.
pair_unaccounted:
  - "Bring that node back, or make sure that it is off and run `ccgd confirm-off`."
  - "Recupere ese nodo, o asegúrese de que está apagado y ejecute `ccgd confirm-off`."
pair_split:
  - Ask the operator to repeat its standing orders. The journal has what both nodes did.
  - Pida al operador del sistema que repita sus órdenes vigentes. El diario recoge lo que hicieron los dos nodos.
pair_history:
  - Free or mend that node's disk. The copy resumes by itself.
  - Libere o repare el disco de ese nodo. La copia se reanuda sola.
