# What a running gateway answers when it will not do as it is asked.
other_site:
  - "{meant}: the gateway on this data folder runs {path}"
  - "{meant}: la pasarela de esta carpeta de datos usa {path}"
no_site_file:
  - this gateway was not started from a site file
  - esta pasarela no se arrancó con un fichero de configuración
the_site: [the site, la configuración]
no_operation:
  - the running gateway has no operation {name!r}; is it older?
  - la pasarela en marcha no tiene la operación {name!r}; ¿es de una versión anterior?
nothing_in_doubt: ["nothing is in doubt at {name}", "no hay nada en duda en {name}"]
ended_meanwhile: [it was ended meanwhile, se le puso fin entretanto]
test_not_begun:
  - "{plant} did not begin test mode: {reason}"
  - "{plant} no ha entrado en modo de pruebas: {reason}"
test_not_left:
  - "{plant} has not confirmed leaving test mode; the gateway keeps asking"
  - "{plant} no ha confirmado su salida del modo de pruebas; la pasarela sigue pidiéndosela"
setpoint_not_finite: [the setpoint must be a finite number, la consigna debe ser un número finito]
did_you_mean: ["; did you mean {name!r}?", "; ¿quería decir {name!r}?"]
has_no:
  - the running gateway has no {what:@gateway.noun} {name!r}{hint}
  - la pasarela en marcha no tiene {what:@gateway.noun} {name!r}{hint}
name_needed:
  - the journal needs your name, in at most {most} characters
  - el diario necesita su nombre, de {most} caracteres como mucho
noun.plant: [plant, la instalación]
site_unread: ["{path}: could not be read: {cause}", "{path}: no se ha podido leer: {cause}"]
fixed_refused:
  - "{owner} cannot take that fixed setpoint: {reason}"
  - "{owner} no puede aceptar esa consigna fija: {reason}"
notice_in_future:
  - the notice cannot have come at {when:iso}, in the future
  - el aviso no puede haber llegado en el futuro ({when:iso})
must_apply:
  - it must apply within {hours:g} h of the notice
  - debe aplicarse en las {hours:g} h siguientes al aviso
fixed_late:
  - "{owner}: {late}, by {deadline:iso} (P.O. 7.4 §6.1.1 b)"
  - "{owner}: {late}, antes del {deadline:iso} (P.O. 7.4 §6.1.1 b)"
no_fixed:
  - "{owner} has no fixed setpoint waiting"
  - "{owner} no tiene ninguna consigna fija pendiente"
newer_journal:
  - the journal was written by a newer ccgd-gateway; upgrade this one
  - el diario lo escribió un ccgd-gateway más reciente; actualice este
test_length:
  - test mode lasts more than 0 and at most {most} minutes
  - el modo de pruebas dura más de 0 minutos y como mucho {most}
cannot_begin_test:
  - "{name} cannot begin test mode: {reason}"
  - "{name} no puede entrar en modo de pruebas: {reason}"
not_in_test: ["{name} is not in test mode", "{name} no está en modo de pruebas"]
stays_in_test: ["{name} stays in test mode: {reason}", "{name} sigue en modo de pruebas: {reason}"]
newer_memory:
  - "{path} was written by a later ccgd; upgrade, or delete it"
  - "{path} lo escribió un ccgd más reciente; actualice, o bórrelo"
noun.plant or centre: [plant or centre, la instalación o el centro]
noun.standing alarm: [standing alarm, la alarma activa]
noun.plant or PPS: [plant or PPS, la instalación o el PPS]
noun.plant, programming unit or PPS:
  - plant, programming unit or PPS
  - la instalación, la unidad de programación o el PPS
