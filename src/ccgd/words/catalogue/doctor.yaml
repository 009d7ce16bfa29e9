# `ccgd doctor` and `ccgd trace`.
clock_set_up:
  - docs/clock.md shows how to set up GPS time.
  - docs/clock.md explica cómo instalar la hora GPS.
clock_no_source:
  - Give chrony a working source; `chronyc sources -v` shows why it uses none.
  - Dé a chrony una fuente que funcione; `chronyc sources -v` muestra por qué no usa ninguna.
clock_not_asked:
  - "The gateway is set not to ask chrony, which alone can show GPS time: run chrony, and remove the 0 from `clock.chrony_port` or CCGD_CHRONY_PORT."
  - "La pasarela está configurada para no consultar a chrony, que es lo único que puede acreditar la hora GPS: arranque chrony, y quite el 0 de `clock.chrony_port` o de CCGD_CHRONY_PORT."
clock_start_chrony:
  - Install and start chrony, with its `cmdport` open on loopback and equal to `clock.chrony_port`.
  - Instale y arranque chrony, con su `cmdport` abierto en la interfaz local e igual a `clock.chrony_port`.
clock_distrusted:
  - Its sources disagree or are too noisy; `chronyc sources -v` shows which.
  - Sus fuentes discrepan o tienen demasiado ruido; `chronyc sources -v` muestra cuáles.
clock_silent:
  - Check the source's cable or network path; `chronyc sources` shows its Reach. A time server also counts as silent while it says that it is unsynchronised, as without its satellites.
  - Revise el cable o la ruta de red de la fuente; `chronyc sources` muestra su Reach. Un servidor de hora tampoco cuenta mientras se declara sin sincronizar, como cuando pierde los satélites.
clock_not_corrected:
  - Let chrony correct it (`chronyc makestep`), and do not run chronyd with -x.
  - Deje que chrony lo corrija (`chronyc makestep`), y no ejecute chronyd con -x.
clock_start_gpsd:
  - Start gpsd, and check the site's `clock.gpsd`.
  - Arranque gpsd, y revise `clock.gpsd` en la configuración.
clock_gpsd_device:
  - Give gpsd -n and the receiver's device, and check its cable.
  - Indique a gpsd la opción -n y el dispositivo del receptor, y revise su cable.
clock_antenna:
  - Give the antenna a clear view of the sky, and watch `gpsmon` until it has a fix.
  - Sitúe la antena a cielo abierto, y observe `gpsmon` hasta que fije la posición.
clock_seconds:
  - "Give chrony a source of seconds that agrees with the pulses: the receiver's NMEA sentences, with `noselect`, or an NTP server."
  - "Dé a chrony una fuente de segundos que concuerde con los pulsos: las sentencias NMEA del receptor, con `noselect`, o un servidor NTP."
clock_wire_pulses:
  - Wire the receiver's PPS signal and give it to chrony.
  - Cablee la señal de pulso por segundo del receptor, y désela a chrony.
clock_stratum:
  - "That server is not following its own receiver: check its antenna and its status page."
  - "Ese servidor no sigue a su propio receptor: revise su antena y su página de estado."
clock_other_server:
  - "`chronyc sources -v` shows why it does not use the declared one: list that in chrony.conf with `prefer`, under the same address or name."
  - "`chronyc sources -v` muestra por qué no usa el declarado: póngalo en chrony.conf con `prefer`, con la misma dirección o nombre."
clock_declare_server:
  - If that server is a GPS receiver, list it in `clock.gps_servers`.
  - Si ese servidor es un receptor GPS, inclúyalo en `clock.gps_servers`.
clock_ptp:
  - The gateway cannot see what the PTP grandmaster follows. If it is a GPS receiver that also serves NTP, follow that and list it in `clock.gps_servers`.
  - La pasarela no ve a qué sigue el reloj maestro PTP. Si es un receptor GPS que también sirve NTP, use ese servicio e inclúyalo en `clock.gps_servers`.
clock_declare_refid:
  - If that is a GPS receiver, name its refid in `clock.gps_refids`.
  - Si es un receptor GPS, incluya su refid en `clock.gps_refids`.
clock_too_coarse:
  - Use a GPS time server on this network, or a receiver's PPS signal.
  - Use un servidor de hora GPS de esta red, o el pulso por segundo de un receptor.
clock_gps_too_coarse:
  - "`chronyc tracking` shows the parts of the bound: let chrony settle, poll more often, or shorten the network path."
  - "`chronyc tracking` desglosa la cota de error: deje que chrony se estabilice, consulte más a menudo o acorte la ruta de red."
no_bound: [no bound on its error, sin cota de error]
within: ["within {ms:g} ms", "error de {ms:g} ms como máximo"]
not_locked: ["not locked: {text}", "sin sincronizar: {text}"]
limit_is: [and the limit is, y el límite es de]
above_limit: [above the limit of, por encima del límite de]
events_will_say:
  - ; events will say `{source}`, not `gps`
  - ; en los eventos constará `{source}`, y no `gps`
gps_time: ["GPS time: {text}", "hora GPS: {text}"]
clock: [clock, reloj]
in_memory:
  - is in memory, so a reboot loses the journal
  - está en memoria, así que un reinicio borra el diario
on_a_share:
  - is on a network share, which SQLite cannot use
  - está en una unidad de red, que SQLite no puede usar
disk: [disk, disco]
data_owned:
  - Set `data` to a folder that the gateway's user owns, on a disk with room.
  - Ponga en `data` una carpeta del usuario de la pasarela, en un disco con espacio.
cannot_write_in: ["cannot write in {folder}: {cause}", "no se puede escribir en {folder}: {cause}"]
cannot_write_to:
  - cannot write to {files} in {folder}
  - no se puede escribir en {files}, de {folder}
chown:
  - "Give the folder to the gateway's user: `chown -R`."
  - "Asigne la carpeta al usuario de la pasarela: `chown -R`."
data_local:
  - Set `data` to a folder on a local disk.
  - Ponga en `data` una carpeta de un disco local.
free: ["{gb:.1f} GB free in {folder}", "{gb:.1f} GB libres en {folder}"]
only: ["only {text}", "solo {text}"]
days_left: ["{days} days left", "quedan {days} días"]
years_left: ["over {years} years left", "quedan más de {years} años"]
growth:
  - >-
    {left}: each day adds {journal:,.1f} MB of journal, and {history:,.1f} MB of history that is kept
    for {kept:g} days
  - >-
    {left}: cada día añade {journal:,.1f} MB de diario, y {history:,.1f} MB de histórico que se guarda
    {kept:g} días
days_unknown:
  - too little is on record to say how many days it has left
  - aún no hay registro suficiente para saber cuántos días le quedan
run_for:
  - Ask again once the gateway has recorded measurements for {minutes} minutes.
  - Repita cuando la pasarela lleve {minutes} minutos registrando medidas.
make_room:
  - Make room, or lower `history.retention_days`.
  - Libere espacio, o reduzca `history.retention_days`.
sync:
  - a durable write takes {usual:.1f} ms, and the slowest took {worst:.1f} ms
  - una escritura a disco tarda {usual:.1f} ms, y la más lenta ha tardado {worst:.1f} ms
use_ssd:
  - "Put `data` on an SSD of its own: after {ms} ms an order goes on unrecorded."
  - "Ponga `data` en un SSD propio: pasados {ms} ms, una orden sigue adelante sin haberse registrado."
open_files: [open files, ficheros abiertos]
no_limit: [no limit, sin límite]
descriptors:
  - the limit is {limit:,}, and this site needs up to {needed:,}
  - el límite es {limit:,}, y esta configuración necesita hasta {needed:,}
raise_nofile:
  - Set LimitNOFILE={needed} or more in the systemd unit, or `nofile` in limits.conf.
  - Ponga LimitNOFILE={needed} o más en la unidad de systemd, o `nofile` en limits.conf.
port_held:
  - "`ss -ltnp 'sport = :{port}'` names what holds it; stop it or use another."
  - "`ss -ltnp 'sport = :{port}'` indica quién lo ocupa; deténgalo o use otro."
port_low:
  - The systemd unit grants that right. To run without it, use a port above 1023.
  - La unidad de systemd concede ese permiso. Para prescindir de él, use un puerto mayor que 1023.
not_here:
  - Give as `host` an address of this machine; `ip address` lists them.
  - Ponga en `host` una dirección de esta máquina; `ip address` las enumera.
centre: ["centre {name}", "centro {name}"]
console: [console, consola]
listening:
  - the running gateway listens on {host}:{port}
  - la pasarela en marcha escucha en {host}:{port}
port_free: ["{host}:{port} is free to listen on", "{host}:{port} está libre"]
cannot_listen:
  - "cannot listen on {host}:{port}: {cause}"
  - "no se puede escuchar en {host}:{port}: {cause}"
port_untried:
  - "{host}:{port} could not be tried as this user, and something listens on that port"
  - "{host}:{port} no se ha podido probar con este usuario, y algo escucha en ese puerto"
port_needs_right:
  - "{host}:{port} is free, and needs the right to use low ports"
  - "{host}:{port} está libre, y necesita permiso para usar puertos bajos"
certificate: [certificate, certificado]
renew:
  - Have it renewed, and put the new file in its place.
  - Renuévelo, y ponga el fichero nuevo en su lugar.
and_more: [" and {count} more", " y {count} más"]
pem_pair:
  - Give PEM files that belong together and that the gateway's user can read.
  - Indique ficheros PEM que se correspondan y que el usuario de la pasarela pueda leer.
pem_readable:
  - Give a PEM file that the gateway's user can read.
  - Indique un fichero PEM que el usuario de la pasarela pueda leer.
pem_unreadable:
  - cannot read a certificate from {path}
  - no se puede leer ningún certificado de {path}
not_yet_valid:
  - "{path} is not valid until {begins} UTC"
  - "{path} no es válido hasta el {begins} UTC"
check_date:
  - Check this machine's date, or keep the former one until then.
  - Revise la fecha de esta máquina, o mantenga el anterior hasta entonces.
valid_until: ["{path} is valid until {ends}", "{path} es válido hasta el {ends}"]
new_crl:
  - Put the authority's latest CRL in that file.
  - Ponga en ese fichero la última CRL de la autoridad.
closed: [it closed the connection, ha cerrado la conexión]
no_connection: ["no connection within {s:g} s", "sin conexión en {s:g} s"]
bad_host: ["{host!r} is not a host name", "{host!r} no es un nombre de equipo"]
not_iec104: [its answer is not IEC 104, su respuesta no es IEC 104]
other_version: [the running gateway is of another version, la pasarela en marcha es de otra versión]
gateway_mute:
  - "{cause}. It may hold the ports, the broker and the plants, so they were not checked"
  - "{cause}. Puede tener ocupados los puertos, el bróker y las instalaciones, que por eso no se han comprobado"
run_as_its_user:
  - Run this as the gateway's user. If it does not answer, or was upgraded, restart it.
  - Ejecute esto con el usuario de la pasarela. Si no responde, o se ha actualizado, reiníciela.
gateway: [gateway, pasarela]
not_running:
  - not running, so the plants are called from here
  - no está en marcha, así que se llama a las instalaciones desde aquí
running: ["running as process {pid}", "en marcha con el proceso {pid}"]
apply_the_file:
  - Apply the file with `ccgd reload SITE`.
  - Aplique el fichero con `ccgd reload CONFIG`.
other_links:
  - "{text}, with other links than the file now gives"
  - "{text}, con enlaces distintos de los que indica ahora el fichero"
as_it_sees:
  - "{text}, so the plants are as it sees them"
  - "{text}, así que las instalaciones figuran como ella las ve"
check_broker:
  - "Check that the broker runs, and the site's `mqtt`: host, port, username, password, tls."
  - "Compruebe que el bróker está en marcha, y revise `mqtt`: host, port, username, password, tls."
broker_no_trouble:
  - the running gateway reports no trouble with {place}
  - la pasarela en marcha no indica problemas con {place}
broker_accepts: ["broker {place} accepts us", "el bróker {place} acepta la conexión"]
broker_fails: ["broker {place}: {cause}", "bróker {place}: {cause}"]
plants: [plants, instalaciones]
line_held:
  - "{place}: not checked, since the gateway holds that line and lacks this unit"
  - "{place}: sin comprobar, porque la pasarela ocupa esa línea y no conoce esta unidad"
run_again: [Run this again after `ccgd reload SITE`., Repita esto después de `ccgd reload CONFIG`.]
second_path:
  - the running gateway is {detail}, so {place} failed it
  - la pasarela en marcha indica «{detail}», así que {place} ha fallado
check_path:
  - "Check that path: the gateway goes back to it only when this one fails."
  - "Revise esa vía: la pasarela solo vuelve a ella cuando falla la actual."
answers_gateway: ["{place} answers the running gateway", "{place} responde a la pasarela en marcha"]
no_answer_yet: [no answer yet, aún sin respuesta]
some_answer: ["{count:,} of {total:,} answer", "responden {count:,} de {total:,}"]
fix_interrogation:
  - "It may be a standby or still starting; if not, set `interrogate: false`."
  - "Puede ser un equipo de reserva o estar arrancando; si no, ponga `interrogate: false`."
fix_common_address:
  - Check `common_address`; `ccgd probe` looks for the right one.
  - Revise `common_address`; `ccgd probe` busca la correcta.
fix_revoked:
  - "The CRL in `tls.ca` lists its certificate: have a new one issued."
  - "La CRL de `tls.ca` incluye su certificado: pida uno nuevo."
fix_tls:
  - Check that each end trusts the other's authority, and the certificate's name.
  - Compruebe que cada extremo confía en la autoridad del otro, y el nombre del certificado.
fix_refused:
  - Check `host` and `port`, and that the device's server is switched on.
  - Revise `host` y `port`, y que el servidor del equipo esté activado.
fix_closed:
  - It may take one client only, want TLS, or not allow this machine's address.
  - Puede que admita un solo cliente, que exija TLS o que no permita la dirección de esta máquina.
fix_protocol:
  - "Check `host`, `port` and the protocol; RTU over TCP needs `framing: rtu`."
  - "Revise `host`, `port` y el protocolo; RTU sobre TCP necesita `framing: rtu`."
fix_silent:
  - Check `unit_id`, `framing` or the common address, and that the device is on.
  - Revise `unit_id`, `framing` o la dirección común, y que el equipo esté encendido.
fix_exception:
  - Check `unit_id`, and the line between the converter and the device.
  - Revise `unit_id`, y la línea entre el conversor y el equipo.
fix_network:
  - Check `host`, the route or VPN, and every firewall on the way.
  - Revise `host`, la ruta o la VPN, y todos los cortafuegos del camino.
fix_serial:
  - Check `device`, the line's settings and `unit_id`; the user must be in group dialout.
  - Revise `device`, los parámetros de la línea y `unit_id`; el usuario debe pertenecer al grupo dialout.
plant: ["plant {name}", "instalación {name}"]
answers_test_frame:
  - "{host}:{port} answers an IEC 104 test frame"
  - "{host}:{port} responde a una trama de prueba IEC 104"
p_fails:
  - "{place} answers, but reading `p` gives {cause}"
  - "{place} responde, pero al leer `p` se obtiene: {cause}"
check_profile: ["Check its profile with {command}.", "Revise su perfil con {command}."]
answers_as_unit:
  - "{place} answers as Modbus unit {unit}"
  - "{place} responde como unidad Modbus {unit}"
line_out_of_time:
  - "{place}: not checked, since that line used up its {s:g} s"
  - "{place}: sin comprobar, porque esa línea ha agotado sus {s:g} s"
to_probe: ["`ccgd probe SITE --plant {plant}`", "`ccgd probe CONFIG --plant {plant}`"]
try_alone: ["Try it alone with {command}.", "Pruébela sola con {command}."]
no_answer: ["no answer within {s:g} s", "sin respuesta en {s:g} s"]
trace_changed:
  - a reload has changed this link's protocol; trace it again
  - una recarga ha cambiado el protocolo de este enlace; repita la traza
trace_other_side:
  - "{name!r} is a {side}: use --{side}"
  - "{name!r} es un enlace de tipo {side}: use --{side}"
trace_unwritable: ["{path}: cannot be written: {cause}", "{path}: no se puede escribir: {cause}"]
trace_begins:
  - "{name}, {protocol}. Times are UTC; -> is from the gateway."
  - "{name}, {protocol}. Las horas son UTC; -> sale de la pasarela."
trace_afresh: [The link was set up afresh., El enlace se ha vuelto a crear.]
trace_gap:
  - "... {count:,} frames missed here: the link outran this trace"
  - "... aquí faltan {count:,} tramas: el enlace va más deprisa que esta traza"
trace_missed: [", {count:,} missed", ", {count:,} perdidas"]
trace_frames: ["{count:,} frames{missed}", "{count:,} tramas{missed}"]
trace_capture: ["; the capture is {path}", "; la captura está en {path}"]
verdict:
  ok: [ok, bien]
  warning: [warning, aviso]
  WRONG: [WRONG, MAL]
fix: ["Fix: {fix}", "Solución: {fix}"]
