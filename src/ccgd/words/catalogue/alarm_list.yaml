# Acknowledging and shelving alarms, and their list on the command line.
unknown:
  - there is no alarm {alarm!r}; `ccgd alarms` lists them
  - no hay ninguna alarma {alarm!r}; `ccgd alarms` las enumera
not_shelvable:
  - "{alarm} tells of an activation, so it cannot be shelved; acknowledge it"
  - "{alarm} informa de una activación, así que no se puede aplazar; reconózcala"
not_shelved:
  - "{alarm!r} is not shelved; `ccgd alarms` lists those that are"
  - "{alarm!r} no está aplazada; `ccgd alarms` enumera las que lo están"
bad_minutes:
  - an alarm is shelved for 1 to {most} minutes
  - una alarma se aplaza entre 1 y {most} minutos
long_reason:
  - the reason may have at most {most} characters
  - el motivo puede tener {most} caracteres como máximo
name_them:
  - name the alarms to acknowledge, or give --all
  - indique las alarmas que quiere reconocer, o bien --all
acknowledged_count: ["Acknowledged: {count}.", "Reconocidas: {count}."]
shelved_count: ["Shelved until {time}: {count}.", "Aplazadas hasta el {time}: {count}."]
unshelved_count: ["Back in view: {count}.", "De nuevo a la vista: {count}."]
none: [No alarms., Sin alarmas.]
none_but_shelved: ["No alarms, other than any that are shelved.", "Sin alarmas, salvo las que estén aplazadas."]
column_priority: [Priority, Prioridad]
column_alarm: [Alarm, Alarma]
column_since: [Since, Desde]
column_state: [State, Estado]
column_cause: [Cause, Causa]
column_shelved: [Shelved, Aplazada]
column_until: [Until, Hasta]
column_by: [By, Por]
column_reason: [Reason, Motivo]
new: [UNACKNOWLEDGED, SIN RECONOCER]
returned: ["ended, UNACKNOWLEDGED", "normalizada, SIN RECONOCER"]
acknowledged: ["acknowledged by {by}", "reconocida por {by}"]
some_new: ["{count} unacknowledged", "{count} sin reconocer"]
cause: ["{title}: {cause}", "{title}: {cause}"]
flood: ["{count} alarms", "{count} alarmas"]
same_host: ["all at {name}", "todas en {name}"]
same_zone: ["all in the zone {name}", "todas de la zona {name}"]
same_owner: ["all owned by {name}", "todas de {name}"]
