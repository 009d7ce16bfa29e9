# What the terminal says during a test. Each is in English, then in Spanish.
step_line: ['{step}. {detail}', '{step}. {detail}']
beginning:
- Test {test} begins. Ctrl-C pauses it, and the same command resumes it.
- Comienza la prueba {test}. Ctrl-C la interrumpe, y el mismo comando la reanuda.
resuming: ['Resuming test {test}.', 'Se reanuda la prueba {test}.']
rehearsing:
- 'REHEARSAL, with a simulated operator and plants. {title}: {subject}'
- 'ENSAYO, con operador e instalaciones simulados. {title}: {subject}'
simulated_engineer: [Simulated engineer, Técnico simulado]
confirm_here:
- Then type `ok` (or `no` if the operator reports a problem), any remark, and Enter.
- Después escriba `ok` (o `no` si el OS indica un problema), una nota si quiere, e Intro.
to_add_the_bastidor:
- ccgd qualify evidence SITE --test {test} --bastidor FILE
- ccgd qualify evidence CONFIG --test {test} --bastidor FICHERO
confirm_elsewhere:
- Then run `ccgd qualify call SITE --by NAME`.
- Después ejecute `ccgd qualify call CONFIG --by NOMBRE`.
keys:
- Type `ok` once a call is made, `no` if the operator reports a problem, or `end` to end
  the test as it stands.
- Escriba `ok` tras una llamada, `no` si el OS indica un problema, o `fin` para terminar
  la prueba como esté.
no_call_due:
- No call is due, so nothing was recorded.
- No hay ninguna llamada pendiente; no se ha anotado nada.
call_recorded: ['Recorded. {step}', 'Anotado. {step}']
gateway_away:
- The gateway does not answer. The test goes on when it does.
- La pasarela no responde. La prueba seguirá cuando lo haga.
gateway_refuses:
- 'The gateway could not do that: {reason:foreign}'
- 'La pasarela no ha podido hacerlo: {reason:foreign}'
unprotected:
- '{plant} IS NOT IN TEST MODE: an activation cuts its power. Ask the operator to stop,
  then use `ccgd test-mode`.'
- '{plant} NO ESTÁ EN MODO DE PRUEBAS: una activación reduce su potencia. Pida al OS que
  pare y use `ccgd test-mode`.'
expiring:
- Test mode of {plant} expires at {at_us}. Extend it with `ccgd test-mode` while no activation
  stands.
- El modo de pruebas de {plant} caduca el {at_us}. Prolónguelo con `ccgd test-mode` cuando
  no haya activación.
release_first:
- '{plant} stays in test mode while an activation stands. Ask the operator to end it.'
- '{plant} sigue en modo de pruebas mientras haya una activación. Pida al OS que la desactive.'
left_test_mode:
- '{plant} has left test mode: an activation is now for real.'
- '{plant} ha salido del modo de pruebas: una activación será real.'
kept_activated:
- '{plant} STAYS in test mode, because an activation stands. If it still stands at {at_us},
  it is carried out. Ask the operator to end it, then run `ccgd test-mode --end`.'
- '{plant} SIGUE en modo de pruebas porque hay una activación. Si continúa el {at_us},
  se ejecutará. Pida al OS que la desactive y ejecute `ccgd test-mode --end`.'
kept_predisposed:
- '{plant} STAYS in test mode until {at_us}, because it is predisposed and a test activation
  may come. `ccgd qualify finish` ends the test and test mode.'
- '{plant} SIGUE en modo de pruebas hasta el {at_us} porque está predispuesta y puede
  llegar una activación de prueba. `ccgd qualify finish` termina la prueba y ese modo.'
test_mode_not_ended:
- 'Test mode has not ended: {reason:foreign}. Check with `ccgd status`.'
- 'El modo de pruebas no ha terminado: {reason:foreign}. Compruébelo con `ccgd status`.'
test_mode_unknown:
- The gateway did not answer, so {plant} may still be in test mode. Check with `ccgd status`.
- 'La pasarela no respondió: {plant} puede seguir en modo de pruebas. Compruébelo con
  `ccgd status`.'
interrupted:
- The test is interrupted. Tell the operator. The same command resumes it, and `ccgd qualify
  finish` ends it.
- Prueba interrumpida. Avise al OS. El mismo comando la reanuda, y `ccgd qualify finish`
  la termina.
rehearsal_stopped: [The rehearsal was stopped., Ensayo interrumpido.]
finished_elsewhere:
- '{test} has ended. The command that is following it writes the evidence.'
- '{test} ha terminado. El comando que la sigue escribirá las evidencias.'
next_the_bastidor:
- 'When you have the plant''s own record:'
- 'Cuando tenga el registro de la instalación:'
evidence_is_in: ['Evidence:', 'Evidencias:']
lacks_test_mode:
- The profile of {plant} has no `test_mode` signal.
- El perfil de {plant} no tiene señal `test_mode`.
lacks_srap_signals:
- '{plant} is reduced through `p_limit`, so it cannot tell a test from a real limit.'
- '{plant} se reduce mediante `p_limit`, por lo que no distingue una prueba de una limitación real.'
warn_withheld:
- '{why} In test mode its activations are withheld, never reach the bastidor, and cannot pass.
  Give it SRAP and `test_mode` signals; or have the plant protect its production by its own means,
  and use `--skip test-mode`.'
- '{why} En modo de pruebas sus activaciones se retienen, no llegan al bastidor y no pueden ser
  conformes. Dótela de señales SRAP y `test_mode`; o haga que la instalación proteja su producción
  por sus medios y use `--skip test-mode`.'
warn_rehearsed_unprotected:
- '{why} Test mode would withhold its activations, so this rehearsal runs without it. THE REAL TEST
  NEEDS `--skip test-mode`, and each activation will then cut production unless the plant prevents
  that by its own means. Agree that with the plant beforehand, test while it is not producing, or
  give it SRAP and `test_mode` signals.'
- '{why} El modo de pruebas retendría sus activaciones, así que este ensayo se hace sin él. LA PRUEBA
  REAL NECESITA `--skip test-mode`, y cada activación reducirá entonces la producción salvo que la
  instalación lo impida por sus medios. Acuérdelo antes con ella, haga la prueba cuando no produzca
  o dótela de señales SRAP y `test_mode`.'
warn_no_test_mode:
- Test mode is not used. Every activation goes to the plant, and cuts its power unless
  the plant prevents that.
- No se usa el modo de pruebas. Toda activación llega a la instalación y reduce su potencia,
  salvo que ella lo impida.
warn_no_modes:
- '{plant} cannot pass: its profile needs a setpoint and the measurement `q`, and for
  mode U also `u`.'
- '{plant} no puede superar la prueba: su perfil necesita una consigna y la medida `q`,
  y para la modalidad U también `u`.'
warn_one_mode:
- The profile of {plant} allows only one mode. Complete it, or set `voltage.droop`; or,
  if the operator grants an exception, use `--skip mode-u` or `--skip mode-q`.
- El perfil de {plant} solo permite una modalidad. Complételo o active `voltage.droop`;
  o, si el OS concede la excepción, use `--skip mode-u` o `--skip mode-q`.
warn_no_ramps:
- The gateway regulates {plant} without Ru and Rq, which the test looks for. Set `voltage.ramps`
  to true.
- La pasarela regula {plant} sin las rampas Ru y Rq, que la prueba comprueba. Ponga `voltage.ramps`
  a true.
warn_clock:
- The clock is not GPS within its limit ({clock}), so this test cannot pass. See `ccgd
  doctor`.
- 'El reloj no es GPS dentro de su límite ({clock}): esta prueba no puede superarse. Consulte
  `ccgd doctor`.'
