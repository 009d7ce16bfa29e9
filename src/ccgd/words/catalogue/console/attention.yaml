# How the console calls for someone: alarms in view, the sound, the login page and the wall.
alarms.flood: ['{title} (×{count})', '{title} (×{count})']
alarms.acknowledge_count: ['Acknowledge {count}', 'Reconocer {count}']
alarms.unacknowledged_count: ['{count} unacknowledged', '{count} sin reconocer']
alarms.others: ['{count} more unacknowledged', '{count} más sin reconocer']
alarms.and_others: ['and {count} more', 'y {count} más']
alarms.shared_host: ['Same host: {value}.', 'Mismo equipo: {value}.']
alarms.shared_zone: ['Same zone: {value}.', 'Misma zona: {value}.']
alarms.shared_owner: ['Same owner: {value}.', 'Mismo titular: {value}.']
alarms.returned: ['Back to normal: {time}', 'Normalizada: {time}']
alarms.is_over:
  - It is over, and nobody has acknowledged it. The journal has what happened.
  - Ya ha terminado y nadie la ha reconocido. Lo ocurrido consta en el diario.
alarms.see_activation: [See the activation ›, Ver la activación ›]
alarms.opened_false: [Show each one, Ver una a una]
alarms.opened_true: [Fold them, Agrupar]
filter.shelved: [Shelved, Aplazadas]
filter.predisposed: [Predisposed, Predispuestas]
plant.telephone: ['Plant tel.:', 'Tel. instalación:']
shelf.shelve: [Shelve…, Aplazar…]
shelf.title: [Shelve, Aplazar]
shelf.question:
  - '{what}. For that time it will not sound, be counted or be notified, even if it clears and comes back.'
  - '{what}. Durante ese tiempo no sonará, no se contará ni se notificará, aunque se normalice y reaparezca.'
shelf.for: [For, Durante]
shelf.reason: [Reason, Motivo]
shelf.until: [Shelved until, Aplazada hasta]
shelf.by: [By, Por]
shelf.unshelve: [Bring back, Restablecer]
shelf.count: ['Shelved: {count}', 'Aplazadas: {count}']
shelf.stands_true: [It still stands., Sigue activa.]
shelf.stands_false: [It does not stand now., Ahora no está activa.]
keys.acknowledge:
  - A, then Enter, acknowledges the alarm under the bar.
  - La tecla A y después Intro reconocen la alarma que hay bajo la barra.
keys.silence: [S silences the sound., La tecla S silencia el sonido.]
sound.menu: [Alerts, Avisos]
sound.try: [Try the sound, Probar el sonido]
sound.blocked:
  - 'No sound: the browser is blocking it, so alarms will not be heard.'
  - 'Sin sonido: el navegador lo bloquea y las alarmas no se oirán.'
sound.allow: [Turn the sound on, Activar el sonido]
sound.silence: [Silence, Silenciar]
sound.silence_for: ['Silence for {min} min', 'Silenciar {min} min']
sound.silenced: [Silenced, Silenciada]
desktop.allow: [Turn notifications on, Activar las notificaciones]
desktop.granted: [Desktop notifications are on., Las notificaciones de escritorio están activadas.]
desktop.default: [Desktop notifications are off., Las notificaciones de escritorio están desactivadas.]
desktop.denied:
  - The browser blocks desktop notifications. Allow them in its settings for this site.
  - El navegador bloquea las notificaciones de escritorio. Permítalas en los ajustes de este sitio.
lost.blind:
  - The gateway does not answer. Orders may not be reaching the plants.
  - La pasarela no responde. Puede que las órdenes no estén llegando a las instalaciones.
lost.frozen: [PAUSED BY THE BROWSER, PAUSADA POR EL NAVEGADOR]
session.ending:
  - 'Your session ends in {span}. Log out and in again to renew it.'
  - 'Su sesión caduca en {span}. Salga y vuelva a entrar para renovarla.'
login.not_watching: [NOT WATCHING, SIN SUPERVISIÓN]
login.no_alarms:
  - This screen shows no alarms until someone logs in.
  - Esta pantalla no muestra alarmas hasta que alguien inicie sesión.
login.since: ['Since {time}, Madrid time.', 'Desde el {time}, hora peninsular.']
login.why_first: [This console asks everyone to log in., Esta consola requiere iniciar sesión.]
login.why_left: [You have logged out., Ha cerrado la sesión.]
login.why_left_elsewhere: [The session was closed in another tab., La sesión se cerró en otra pestaña.]
login.why_expired: [The session reached its time limit., La sesión ha caducado al cumplir su duración máxima.]
login.why_restarted:
  - The gateway or its console has restarted, which ends every session.
  - La pasarela o su consola se han reiniciado, y con ello se cierran las sesiones.
login.why_user_changed:
  - Your password or role was changed, or your user was removed.
  - Su contraseña o su rol han cambiado, o su usuario se ha dado de baja.
login.why_displaced:
  - Your user has opened too many sessions, and this was the oldest.
  - Su usuario ha abierto demasiadas sesiones y esta era la más antigua.
login.why_users_added:
  - The console now has users, so everyone must log in.
  - La consola ya tiene usuarios, por lo que hay que iniciar sesión.
role.display: [display, panel mural]
failure.display_only: [A display sees only the present state., Un panel mural solo ve el estado actual.]
page.wall: [Wall display, Panel mural]
wall.none_predisposed: [No plant is predisposed, Ninguna instalación predispuesta]
wall.will_end:
  - This session will end. For a permanent wall, log in as a user whose role is “display”.
  - Esta sesión caducará. Para un panel permanente, entre con un usuario de rol «display».
