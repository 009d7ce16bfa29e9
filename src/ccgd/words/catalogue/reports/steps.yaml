# The steps of the tests, and their prompts. Each is in English, then in Spanish.
never_happened:
- It did not take place before the test ended.
- No tuvo lugar antes del fin de la prueba.
skipped_by_choice: [Left out of this test., Excluido de esta prueba.]
nothing_to_report:
- No signal was accepted, so there was nothing to report.
- No se aceptó ninguna señal de la que informar.
without_test_mode:
- 'Test mode is not used: protecting production is left to the plant.'
- 'No se usa el modo de pruebas: proteger la producción corresponde a la instalación.'
one_centre: [The site has one centre., Solo hay un centro configurado.]
roles_done_before:
- 'Left out: only a CCGD''s first plant needs it (annex I §2.1).'
- 'Excluido: solo se exige en la primera instalación del CCGD (anexo I §2.1).'
step_links: [Integrity of the links, Integridad de los enlaces]
prompt_links:
- 'Waiting for these links to come up: {names}.'
- 'Esperando a que se establezcan estos enlaces: {names}.'
links_up: ['Working: {names}.', 'En servicio: {names}.']
links_broke: ['Later breaks: {count:,}.', 'Cortes posteriores: {count:,}.']
links_down:
- 'They never all worked at once. Down at the end: {names}.'
- 'Nunca estuvieron todos en servicio a la vez. Caídos al final: {names}.'
step_clock: [GPS time at the CCGD, Hora GPS en el CCGD]
clock_good: ['Clock: {clock}.', 'Reloj: {clock}.']
clock_bad:
- 'Clock: {clock}. GPS to within {ms} ms is needed.'
- 'Reloj: {clock}. Se necesita GPS con error de {ms} ms o menos.'
step_test_mode: [Test mode begins, Inicio del modo de pruebas]
prompt_test_mode:
- Waiting for the plant to take test mode.
- Esperando a que la instalación entre en modo de pruebas.
test_mode_confirmed:
- Set by {by}, and confirmed by the plant.
- Activado por {by} y confirmado por la instalación.
test_mode_withholds:
- Set by {by}. The CCGD withholds activations.
- Activado por {by}. El CCGD retiene las activaciones.
step_test_mode_end: [Test mode ends, Fin del modo de pruebas]
prompt_test_mode_end:
- Taking the plant out of test mode.
- Sacando la instalación del modo de pruebas.
call_made: ['Confirmed by {by}.', 'Confirmada por {by}.']
call_problem:
- '{by} recorded that the operator did not see what was expected.'
- '{by} anotó que el OS no vio lo esperado.'
call_remark: ['“{text}”', '«{text}»']
step_call_ready: ['Call: ready for the test', 'Llamada: preparados para la prueba']
prompt_call_ready:
- 'Phone the operator: say that you are ready for the test.'
- 'Llame al OS: indique que están preparados para la prueba.'
step_call_end: ['Call: the test signals are over', 'Llamada: fin de las señales de prueba']
prompt_call_end:
- 'Phone the operator: agree that no more test signals will come, and ask for any predisposition
  to be normalised. From then on an activation is for real.'
- 'Llame al OS: acuerde que no habrá más señales de prueba y pida que normalice cualquier
  predisposición. Desde entonces, una activación será real.'
step_call_real: ['Call: ready for the real reduction', 'Llamada: preparados para la reducción real']
prompt_call_real:
- 'Phone the operator: say that test mode is ending, and that the next activation WILL
  CUT PRODUCTION.'
- 'Llame al OS: indique que termina el modo de pruebas y que la próxima activación REDUCIRÁ
  LA PRODUCCIÓN.'
step_call_over: ['Call: the test is over', 'Llamada: fin de la prueba']
prompt_call_over:
- 'Phone the operator: agree that the test is over.'
- 'Llame al OS: acuerde que la prueba ha terminado.'
prompt_release:
- 'Waiting for the operator to end this: {order}.'
- 'Esperando a que el OS desactive: {order}.'
step_roles: [Role signals, Señales de rol]
step_role_only: ['Role: only {centre}', 'Rol: solo {centre}']
prompt_role_only:
- Waiting for the role to be claimed by {centre} alone.
- Esperando a que solo {centre} reclame el rol.
step_role_both: ['Role: {main} and {backup}', 'Rol: {main} y {backup}']
prompt_role_both:
- Waiting for both {main} and {backup} to claim the role.
- Esperando a que {main} y {backup} reclamen el rol a la vez.
step_role_neither: ['Role: neither centre', 'Rol: ningún centro']
prompt_role_neither:
- Waiting for both centres to withdraw their claims.
- Esperando a que ambos centros retiren el rol.
role_followed: ['Following signal: {following}.', 'Señal de seguimiento: {following}.']
role_wrong:
- 'Following signal: {following}, instead of {expected}.'
- 'Señal de seguimiento: {following}, en lugar de {expected}.'
role_refused:
- 'The CCGD refused the role signal of {centre}: {reason:foreign}.'
- 'El CCGD rechazó la señal de rol de {centre}: {reason:foreign}.'
step_call_roles:
- 'Call: the operator saw each following signal'
- 'Llamada: el OS vio cada señal de seguimiento'
prompt_call_roles:
- 'Phone the operator: ask whether the following signal was right after each change of
  role.'
- 'Llame al OS: pregunte si la señal de seguimiento fue correcta tras cada cambio de rol.'
step_predisposition: [Predisposition, Predisposición]
prompt_predisposition:
- Waiting for the operator to predispose the plant.
- Esperando a que el OS predisponga la instalación.
step_normalisation: [Normalisation, Normalización]
prompt_normalisation:
- Waiting for the operator to normalise the predisposition.
- Esperando a que el OS normalice la predisposición.
step_predisposition_again: [Second predisposition, Segunda predisposición]
prompt_predisposition_again:
- Waiting for the operator to predispose the plant again.
- Esperando a que el OS vuelva a predisponer la instalación.
received: ['Received from {centre}.', 'Recibida de {centre}.']
received_and_passed:
- Received from {centre}, and passed to the plant.
- Recibida de {centre} y transmitida a la instalación.
received_and_held:
- Received from {centre}. The CCGD keeps it for the plant.
- Recibida de {centre}. El CCGD la mantiene por la instalación.
step_call_signal: ['Call: {signal}', 'Llamada: {signal}']
prompt_call_signal:
- 'Phone the operator NOW, and report this signal: {signal}.'
- 'Llame YA al OS e informe de esta señal: {signal}.'
step_activation: ['{signal} from {centre}', '{signal} desde {centre}']
prompt_activation: ['Waiting for: {signal} from {centre}.', 'Esperando: {signal} desde {centre}.']
step_call_activation: ['Call: {signal} from {centre}', 'Llamada: {signal} desde {centre}']
prompt_call_activation:
- 'Phone the operator NOW: {signal} from {centre} has reached the plant, with a response
  time of {limit} s.'
- 'Llame YA al OS: {signal} desde {centre} ha llegado a la instalación, con tiempo de
  respuesta de {limit} s.'
prompt_call_undelivered:
- 'Phone the operator NOW: {signal} from {centre} ({limit} s) has reached the CCGD, but
  is not shown to have reached the bastidor in time.'
- 'Llame YA al OS: {signal} desde {centre} ({limit} s) ha llegado al CCGD, pero no consta
  que llegase a tiempo al bastidor.'
step_real_reduction: [Real fast reduction, Reducción real con respuesta rápida]
prompt_real_reduction:
- Waiting for the operator's fast activation. It will cut production.
- Esperando la activación rápida del OS. Reducirá la producción.
step_consigna: ['Consigna {value:,}', 'Consigna {value:,}']
prompt_consigna:
- Waiting for the operator to send consigna {value:,}.
- Esperando a que el OS envíe la consigna {value:,}.
step_acknowledgement:
- 'Call: the operator sees acknowledgement {value:,}'
- 'Llamada: el OS ve la confirmación {value:,}'
prompt_acknowledgement:
- 'Phone the operator: ask whether the acknowledgement signal reads {value:,}.'
- 'Llame al OS: pregunte si la señal de confirmación vale {value:,}.'
step_telemetry: ['Telemetry of {plant}', 'Telemedida de {plant}']
prompt_telemetry:
- Watching the active power of {plant}.
- Observando la potencia activa de {plant}.
telemetry_good:
- Active power of good quality throughout, from {low} to {high} MW.
- Potencia activa con calidad válida en todo momento, entre {low} y {high} MW.
telemetry_bad:
- Its active power was bad or missing for {s} s.
- Su potencia activa fue inválida o faltó durante {s} s.
telemetry_never:
- No good reading of its active power came.
- No llegó ninguna medida válida de su potencia activa.
step_delivery: ['Delivery to {plant}', 'Entrega a {plant}']
prompt_delivery:
- Waiting for {plant} to confirm the consigna.
- Esperando a que {plant} confirme la consigna.
delivery_withheld:
- Withheld in test mode, so delivery is not shown. P.O. 7.5 does not ask for it.
- 'Retenida en modo de pruebas: la entrega no se acredita. El P.O. 7.5 no la exige.'
nothing_to_deliver: [No consigna was accepted., No se aceptó ninguna consigna.]
phase_1: [generation near the obligatory capacity, generación cercana a la capacidad obligatoria]
phase_2: [saturation in generation, saturación en generación]
phase_3: [near zero, aporte cercano a cero]
phase_4: [absorption near the obligatory capacity, absorción cercana a la capacidad obligatoria]
phase_5: [saturation in absorption, saturación en absorción]
phase_6: [closing setpoint, consigna final]
step_phase: ['Mode {mode}, phase {number}: {what}', 'Modalidad {mode}, fase {number}: {what}']
prompt_phase:
- 'Mode {mode}, phase {number}: waiting for a setpoint ({what}), and for Q to stay steady.'
- 'Modalidad {mode}, fase {number}: esperando la consigna ({what}) y que Q se estabilice.'
step_phase_fixed: ['Phase {number}: {what}', 'Fase {number}: {what}']
prompt_phase_fixed:
- 'Phase {number}: enter the operator''s setpoint ({what}) with `ccgd fixed-setpoint`,
  and wait for Q to stay steady.'
- 'Fase {number}: introduzca la consigna del OS ({what}) con `ccgd fixed-setpoint` y espere
  a que Q se estabilice.'
phase_given:
- '{given} Mvar given of {asked} required.'
- Aporta {given} Mvar de {asked} requeridos.
phase_times:
- Response {response} s, settling {settling} s, peak {peak} %.
- Respuesta {response} s, establecimiento {settling} s, pico {peak} %.
no_reactive:
- Good readings do not cover the latest setpoint.
- Las medidas válidas no cubren la última consigna.
not_steady:
- Q has not been seen steady on the latest setpoint.
- Q no se ha visto estable con la última consigna.
out_of_tolerance:
- That is outside the tolerance of §10.3.
- Queda fuera de la tolerancia del apartado 10.3.
never_responded: [It never gave 90 % of the change., Nunca aportó el 90 % del cambio.]
too_large_to_time:
- §6.2 sets no limits for a change of {mvar} Mvar or more.
- El apartado 6.2 no fija límites para cambios de {mvar} Mvar o más.
slow_response:
- The response must be under {limit} s.
- La respuesta debe ser inferior a {limit} s.
slow_settling:
- Settling must be under {limit} s.
- El establecimiento debe ser inferior a {limit} s.
overshoot: ['The peak must be under {limit} %.', 'El pico debe ser inferior al {limit} %.']
step_ramp: ['Mode {mode}: ramp R{letter}', 'Modalidad {mode}: rampa R{letter}']
prompt_ramp:
- Waiting for a change large enough to show the ramp.
- Esperando un cambio suficiente para ver la rampa.
step_ramp_fixed: [Ramp, Rampa]
ramp_measured:
- '{rate} % a minute, for a ramp of {limit}. At most {lead} Mvar ahead of it; tolerance
  {tolerance}.'
- '{rate} % por minuto, con rampa de {limit}. Adelanto máximo de {lead} Mvar; tolerancia
  {tolerance}.'
no_ramp_seen: [No change was large enough to show it., Ningún cambio fue suficiente para verla.]
step_transition: [Transition between the modes, Transición entre modalidades]
prompt_transition:
- Waiting for the operator to change the mode.
- Esperando a que el OS cambie la modalidad.
bump:
- Into mode {mode}, with a bump of {mvar} Mvar; tolerance {tolerance}.
- A modalidad {mode}, con un salto de {mvar} Mvar; tolerancia {tolerance}.
step_forwarding: ['Setpoints forwarded within {limit} s', 'Reenvío de consignas en {limit} s']
prompt_forwarding:
- Waiting for the plant to confirm its setpoints.
- Esperando a que la instalación confirme las consignas.
forwarded:
- '{count:,} orders; the slowest was confirmed {s} s after its arrival.'
- '{count:,} órdenes; la más lenta se confirmó {s} s después de su llegada.'
replaced_late:
- The plant had neither a setpoint nor any later one for {s} s.
- La instalación no tuvo una consigna ni ninguna posterior durante {s} s.
no_resource:
- It was not producing, and §8 asks for enough primary resource. Repeat the setpoint later.
- No estaba produciendo, y el apartado 8 exige recurso primario suficiente. Repita la consigna
  más tarde.
step_declared_capacity: [Declared reactive capacity, Capacidad reactiva declarada]
prompt_declared_capacity:
- Waiting for setpoints that ask for all of the capacity, each way.
- Esperando consignas que pidan toda la capacidad, en ambos sentidos.
way_generation: [Generation, Generación]
way_absorption: [Absorption, Absorción]
capacity_given: ['{way}: {given} Mvar given, of {mvar}.', '{way}: aporta {given} Mvar de {mvar}.']
capacity_not_asked:
- '{way}: no steady setpoint asked for all of it.'
- '{way}: ninguna consigna estable la pidió entera.'
declared_too_little:
- '{way}: {mvar} Mvar are declared, and {least} are obligatory.'
- '{way}: se declaran {mvar} Mvar, y son obligatorios {least}.'
no_capacity:
- It has no obligatory capacity, and the site declares none.
- No tiene capacidad obligatoria, y no se ha declarado ninguna.
without_saturation:
- This test has no phases of saturation.
- Esta prueba no tiene fases de saturación.
step_grid_step:
- 'Step of the grid''s voltage: response in {response} s, settling in {settling} s'
- 'Escalón de tensión de red: respuesta en {response} s, establecimiento en {settling} s'
prompt_grid_step:
- Waiting for the answer to a step of the grid's voltage, in mode U with Q steady.
- Esperando la respuesta a un escalón de tensión de red, en modalidad U con Q estable.
no_grid_step:
- No step came while Q was steady and within its capacity in mode U. Ask the operator for
  one, such as a change of tap, before the last call.
- No hubo ningún escalón con Q estable y dentro de su capacidad en modalidad U. Pida uno al
  OS, como un cambio de toma, antes de la última llamada.
polled_too_slowly:
- The step may have come {s} s before it was read, which is more than the margin. Lower `poll_s`.
- El escalón pudo llegar {s} s antes de leerse, más que el margen. Reduzca `poll_s`.
only_in_mode_u: [It applies only to mode U., Solo se aplica a la modalidad U.]
step_emergency: [Behaviour in an emergency, Comportamiento en situación de emergencia]
prompt_emergency:
- 'Phone the operator: the voltage has not gone beyond Ua or Ub, so ask whether it has
  validated the behaviour in an emergency, and how.'
- 'Llame al OS: la tensión no ha rebasado Ua ni Ub; pregunte si ha validado el comportamiento
  en situación de emergencia, y cómo.'
emergency_given:
- At {kv} kV it gave {given} Mvar; its obligatory capacity is {mvar}.
- A {kv} kV aportó {given} Mvar; su capacidad obligatoria es de {mvar}.
step_left_free: [No order is left standing, No queda ninguna orden vigente]
prompt_left_free:
- Waiting for the operator to normalise the plant.
- Esperando a que el OS normalice la instalación.
left_standing:
- 'This still stood when the test ended: {order}. Ask the operator to end it.'
- 'Al terminar la prueba seguía vigente: {order}. Pida al OS que la normalice.'
nothing_to_end: [No signal was accepted., No se aceptó ninguna señal.]
step_journal: [Completeness of the journal, Integridad del diario]
