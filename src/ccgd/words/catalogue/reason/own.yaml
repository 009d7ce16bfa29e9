signal_reads: "{name} = {value:g}"
described_signal_reads: "{description} ({name} = {value:g})"
signals_in_alarm: "{signals:semicolons}"
own_command_failed: "{name} = {value:g} no se confirmó, y no se vuelve a enviar: {reason}"
own_command_refused: "orden «{name}» de {centre} rechazada: {reason}"
too_many_own_commands: hay demasiados mandos propios en espera para esta instalación
reduction_goes_first: había una reducción de la instalación en curso, que va primero
counters_not_reset: los contadores son de las instalaciones, y no se pueden poner a cero desde aquí
service_register: "escribiría {register}, que usa un servicio"
services_unlocated: aún no se sabe qué registros del equipo usan sus servicios
