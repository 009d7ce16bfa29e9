# The commands for alarms and their notification.
about:
  alarms:
    - Show the alarms that stand, have ended unacknowledged, or are shelved.
    - Muestra las alarmas activas, las ya normalizadas sin reconocer y las aplazadas.
  acknowledge:
    - "Acknowledge alarms.\nOne whose cause remains stays in the list until that ends."
    - "Reconoce alarmas.\nSi su causa persiste, siguen en la lista hasta que cese."
  shelve:
    - "Silence alarms for a time.\nThey still stand, and come back by themselves."
    - "Aplaza alarmas: las silencia por un tiempo.\nSiguen activas, y vuelven por sí solas."
  unshelve:
    - Bring shelved alarms back before their time.
    - Recupera antes de tiempo las alarmas aplazadas.
  notify:
    - "List who is notified of alarms, and try it.\nExit status 1 if a target fails."
    - "Enumera a quién se avisa de las alarmas, y lo prueba.\nTermina con 1 si falla algún destino."
any:
  ALARM:
    - As `ccgd alarms` names them. CODE:* is every alarm of that code.
    - Como las nombra `ccgd alarms`. CÓDIGO:* son todas las de ese código.
alarms:
  --all: [List each alarm of a flood., Enumera una a una las alarmas de una avalancha.]
acknowledge:
  --all: [Every alarm in view., Todas las alarmas a la vista.]
shelve:
  --minutes: ["For how long, up to a day.", "Durante cuántos minutos, hasta un día."]
  --reason:
    - Why, for the journal and the next shift.
    - El motivo, para el diario y el turno siguiente.
notify:
  --test: [Send each a test message., Envía a cada uno un mensaje de prueba.]
  --target: [Only the target of this name., Solo el destino de este nombre.]
