# The messages of alarms.
telemetry_late: "hay más telemedida de la que la máquina puede atender: las lecturas llevan {late_s:.1f} s de retraso"
rtu_floods: "la RTU de {place} envía más deprisa de lo que se puede leer: sus lecturas llegan con retraso"
buffer_full: su cola de eventos está llena, y se están descartando los más antiguos
cannot_listen: "{centre}: no se puede escuchar en {place}: {reason}"
power_unseen: no hay medida válida de su potencia
power_at: está en {mw:.2f} MW
srap_off_course: «{signal:@signal}» exige {target_mw:.2f} MW o menos en {due_s:g} s, y {state}
srad_off_course: debe estar en {target_mw:.2f} MW o menos en {due_s:g} s, y {state}
srad_overrun: la activación ha superado su duración; solo el OS puede ponerle fin
srad_shortfall: está {short_mw:.2f} MW por debajo de sus {assigned_mw:g} MW asignados
sample_incomplete: falta una medida o la consigna
reactive_given: aporta {given_mvar:.2f} Mvar cuando se requieren {required_mvar:.2f}
heading_for_s2: "esta hora va camino de S2: han fallado {failed} muestras, y {state}"
regulator_holding: "el control de tensión está en espera: no tiene medidas válidas"
implausible: >-
  «{signal:@signal}» marca {value:g} {unit}, y más de {highest:g} no es verosímil en esta
  instalación. Revise la unidad y la escala del perfil
clock_unlocked: "el reloj no sigue ninguna fuente horaria: {detail}"
clock_error_unknown: "nada acota el error del reloj: {cause}"
clock_uncertain: el reloj puede tener un error de {error_ms:.1f} ms; el límite es de {limit_ms:g} ms
clock_jumped: el reloj ha dado un salto de {step_ms:+.1f} ms
froze: >-
  la pasarela ha estado bloqueada {seconds:.1f} s, y las órdenes pueden haber esperado ese tiempo
internal_fault: "fallo en {job:foreign}: {error}"
process_cannot_start: "no puede arrancar: {reason}"
process_ended: su proceso terminó con el estado {status}; vea el log
