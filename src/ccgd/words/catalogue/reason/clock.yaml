# Why the clock is in its state.
clock_not_read: ""
clock_of_rehearsal: un ensayo
unlocked_in_rehearsal: un ensayo sin sincronización GPS
kernel_does_not_tell: el núcleo no informa del estado del reloj
kernel_unsynchronised: según el núcleo, el reloj no está sincronizado
kernel_synchronised: según el núcleo, está sincronizado
chrony_does_not_answer: chrony no responde; {kernel}
chrony_unsynchronised: chrony no está sincronizado
chrony_on_its_own: chrony solo sigue su propio reloj
time_source_silent: "{name} ha dejado de responder"
time_source_distrusted: chrony ya no se fía de {name}
clock_not_corrected: chrony no ha ajustado el reloj del sistema a {name}
chrony_follows: chrony sigue a {name}
gpsd_does_not_answer: gpsd no responde
gpsd_reports_nothing: gpsd no recibe nada del receptor
receiver_has_no_fix: el receptor no tiene posición fijada
pulses_with_no_seconds: chrony sigue los pulsos de {name}, y ninguna otra fuente confirma el segundo
sentences_alone: chrony sigue a {name}, las sentencias NMEA de un receptor sin pulso
follows_gps_server: chrony sigue a {name}, declarado receptor GPS en la configuración, en estrato 1
gps_server_not_at_stratum_one: >-
  chrony sigue a {name}, declarado receptor GPS, pero que está en estrato {stratum}
follows_another_server: chrony sigue a {name}, que no está entre los servidores GPS declarados
