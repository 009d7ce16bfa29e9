# The commands for tests, checks, audits and the journal.
about:
  qualify:
    - Rehearse a habilitación test, or be guided through the real one, and get its evidence.
    - Ensaya una prueba de habilitación, o le guía en la real, y emite sus evidencias.
  qualify srap:
    - "Automatic power reduction (P.O. 3.11, annex I).\nRepeat the command to resume a test."
    - "Reducción automática de potencia (P.O. 3.11, anexo I).\nRepita el comando para reanudar una prueba."
  qualify voltage:
    - "Voltage control of a plant or a PPS (P.O. 7.4 §8).\nRepeat the command to resume a test."
    - "Control de tensión de una instalación o un PPS (P.O. 7.4 §8).\nRepita el comando para reanudar una prueba."
  qualify srad:
    - "A programming unit's SRAD signals (P.O. 7.5 §8).\nRepeat the command to resume a test."
    - "Señales del SRAD de una unidad de programación (P.O. 7.5 §8).\nRepita el comando para reanudar una prueba."
  qualify call:
    - Record that you made the phone call that a test is waiting for.
    - Registra que ha hecho la llamada que espera una prueba.
  qualify finish:
    - "End a test as it stands.\nWhat has not happened is not shown."
    - "Termina una prueba tal como está.\nLo que no ha ocurrido queda como no demostrado."
  qualify evidence:
    - Issue a finished test's evidence again, with the bastidor's record if you have it.
    - Vuelve a emitir las evidencias de una prueba terminada, con el registro del bastidor si lo tiene.
  qualify list: [List the real tests in the journal., Enumera las pruebas reales del diario.]
  activations:
    - List every SRAP and SRAD activation, with its verdict.
    - Enumera las activaciones de SRAP y SRAD, con su resultado.
  report:
    - "Write the evidence of one activation, or of a period's.\nUnless told, of the latest."
    - "Emite las evidencias de una activación, o de las de un periodo.\nSi no se indica nada, de la última."
  check: [Work out the operator's verdicts and money., Calcula la validación del OS y sus importes.]
  check voltage:
    - "Voltage control, hour by hour (P.O. 7.4).\n\nSamples have the columns time, p, q, u, voltage_mode, u_setpoint and q_setpoint."
    - "Control de tensión, hora a hora (P.O. 7.4).\n\nLas muestras llevan las columnas time, p, q, u, voltage_mode, u_setpoint y q_setpoint."
  check srad:
    - "Demand response: availability, activations and grounds for disqualification (P.O. 7.5).\n\nSamples have the columns time, p and srad. They or the schedule may add programme, tertiary_price, generation and generation_programme."
    - "Respuesta activa de la demanda: disponibilidad, activaciones y causas de inhabilitación (P.O. 7.5).\n\nLas muestras llevan las columnas time, p y srad. En ellas o en --schedule se pueden añadir programme, tertiary_price, generation y generation_programme."
  check forwarding:
    - "Delays of orders against the 5 s limit, and the availability of links.\n\nAnother system's log has the columns received and confirmed, and may add plant and signal."
    - "Retardos de las órdenes frente al límite de 5 s, y disponibilidad de los enlaces.\n\nEl registro de otro sistema lleva las columnas received y confirmed, y puede añadir plant y signal."
  check limits:
    - "Power against the maximum and minimum limits in force (P.O. 3.2).\n\nSamples have the columns time and p. They or the schedule may add p_limit and p_min."
    - "Potencia frente a los límites máximo y mínimo vigentes (P.O. 3.2).\n\nLas muestras llevan las columnas time y p. En ellas o en --schedule se pueden añadir p_limit y p_min."
  check reserve:
    - "Additional upward reserve: shortfalls and their penalty (P.O. 3.9).\n\nSamples have the columns time and p. They or the schedule add pdvp, programme, available and offer."
    - "Reserva de potencia adicional a subir: incumplimientos y su penalización (P.O. 3.9).\n\nLas muestras llevan las columnas time y p. En ellas o en --schedule se añaden pdvp, programme, available y offer."
  audit:
    - Audit every plant and unit for a month, into a PDF and a workbook.
    - Audita un mes de todas las instalaciones y unidades, en un PDF y un libro de Excel.
  events:
    - List the journal's events, also while the gateway runs.
    - Enumera los eventos del diario, también con la pasarela en marcha.
  verify:
    - "Check that no event was edited, removed or reordered.\nExit status 1 if one was."
    - "Comprueba que ningún evento se ha modificado, borrado ni reordenado.\nDe lo contrario, termina con 1."
  export:
    - Write a signed extract of the journal, which `ccgd verify` checks on any machine.
    - Escribe un extracto firmado del diario, que `ccgd verify` comprueba en cualquier máquina.
  checkpoint:
    - "Give the journal's signed head.\nKept elsewhere, it later shows up a cut tail."
    - "Da la firma del último evento del diario.\nGuardada en otro lugar, revelará si después se borra el final."
  backup:
    - Copy the data folder consistently, also while the gateway runs, and verify the copy.
    - Hace y verifica una copia coherente de la carpeta de datos, también con la pasarela en marcha.
  restore:
    - Put a backup in the place of the data folder, with the gateway stopped.
    - Pone una copia de seguridad en lugar de la carpeta de datos, con la pasarela parada.
  archive:
    - "Move the journal's oldest events to a signed, compressed file, and free their space.\nEvery command still reads them. The gateway may be running."
    - "Pasa los eventos más antiguos del diario a un archivo firmado y comprimido, y libera su espacio.\nTodos los comandos los siguen leyendo. La pasarela puede estar en marcha."
qualify:
  --plant:
    - The plant's name. In a rehearsal, the first unless given.
    - El nombre de la instalación. En un ensayo, la primera si no se indica.
  --unit:
    - The programming unit's name. In a rehearsal, the first unless given.
    - El nombre de la unidad de programación. En un ensayo, la primera si no se indica.
  --out:
    - The folder for the evidence. Nothing in it is replaced.
    - La carpeta para las evidencias. No se sustituye nada de lo que contenga.
  --real-reduction:
    - Add the real fast reduction. A plant that was disqualified gets it anyway.
    - Añade la reducción rápida real. Una instalación deshabilitada la lleva siempre.
  --skip:
    - Leave out a part that the operator does not require.
    - Omite una parte que el OS no exija.
  --minutes: [How long test mode may last., Cuántos minutos puede durar el modo de pruebas.]
  --rehearse:
    - Run by itself, with a simulated operator and plants.
    - Se ejecuta sola, con el OS y las instalaciones simulados.
  --fault: [What goes wrong in the rehearsal., Qué sale mal en el ensayo.]
  --test: [As `ccgd qualify list` names it., Como la nombra `ccgd qualify list`.]
  --step: [Only if this is the call that is due., Solo si es esta la llamada que toca.]
  --remark: [Such as who answered., "Por ejemplo, quién atendió."]
  --problem: [The operator did not see what was expected., El OS no ha visto lo que se esperaba.]
qualify evidence:
  --by: [Who declares that., Quién lo declara.]
activations:
  --plant:
    - Only this plant, group or programming unit.
    - Solo esta instalación, agrupación o unidad de programación.
  --nature: [Only those of this nature., Solo las de este carácter.]
report:
  --order:
    - The activation, as `ccgd activations` names it.
    - La activación, como la nombra `ccgd activations`.
  --plant:
    - Only this plant, group or programming unit.
    - Solo esta instalación, agrupación o unidad de programación.
  --out:
    - The folder for the evidence. Nothing in it is replaced.
    - La carpeta para las evidencias. No se sustituye nada de lo que contenga.
  --by: [Who declares that., Quién lo declara.]
check voltage:
  --plant: [The name of a plant or a PPS., El nombre de una instalación o de un PPS.]
  --connection:
    - Check the connection assets (§10.5) instead.
    - Comprueba en su lugar las instalaciones de conexión (§10.5).
check srad:
  --earlier-shortfall:
    - MW·h short earlier in the period, for K.
    - MW·h incumplidos antes en el periodo, para el coeficiente K.
check forwarding:
  --plant:
    - Only this plant, group, programming unit or PPS.
    - Solo esta instalación, agrupación, unidad de programación o PPS.
check reserve:
  --unit:
    - A plant; with --samples, any unit's name.
    - Una instalación; con --samples, el nombre de cualquier unidad.
  --minimum: ["The technical minimum, in MW.", "El mínimo técnico, en MW."]
  --commitments: ["The reserve assigned, and its price.", "La reserva asignada, y su precio."]
audit:
  --month:
    - Such as 2026-12; else the last that has ended.
    - Por ejemplo, 2026-12; si no se indica, el último terminado.
  --out:
    - The folder for its files. Nothing in it is replaced.
    - La carpeta para sus ficheros. No se sustituye nada de lo que contenga.
  --zip: [Also write one ZIP for each plant's owner., Escribe además un ZIP para cada titular.]
  --meters: ["A load curve, or a folder of them.", "Una curva de carga, o una carpeta con varias."]
  --meter-tolerance:
    - "Of maximum power: how far an hour may differ from the meter."
    - "Sobre la potencia máxima: cuánto puede diferir una hora del contador."
  --schedule:
    - A unit's programmes, or a plant's limits.
    - Los programas de una unidad, o los límites de una instalación.
events:
  --plant:
    - Only this plant, group, programming unit or PPS.
    - Solo esta instalación, agrupación, unidad de programación o PPS.
  --kind: ["Only this kind, such as order_refused.", "Solo este tipo, como order_refused."]
  --order: [Only the events of this order., Solo los eventos de esta orden.]
  --last: [Only the latest so many., "Solo este número de eventos, los últimos."]
  --follow: ["Wait for more, until Ctrl-C.", "Espera a que haya más, hasta Ctrl-C."]
verify:
  SITE:
    - A site file, a data folder, an extract or an archive; else CCGD_SITE.
    - Un fichero de configuración, una carpeta de datos, un extracto o un archivo; si no se indica, CCGD_SITE.
  --checkpoint:
    - A checkpoint that the journal must still hold.
    - Un punto de control que el diario debe conservar.
  --key:
    - The signer's fingerprint, or its public key's file.
    - La huella del firmante, o el fichero de su clave pública.
export:
  --plant:
    - Leave out the events of every other plant.
    - Omite los eventos de las demás instalaciones.
backup:
  DIR: [A new or empty folder., Una carpeta nueva o vacía.]
restore:
  DIR: [What `ccgd backup` wrote., La que escribió `ccgd backup`.]
archive:
  --month:
    - Up to the end of this month, such as 2026-03, in place of --to.
    - Hasta el final de este mes, como 2026-03, en lugar de --to.
  --out:
    - Write the file in this folder, as on another disk. The data folder gets a link to it.
    - Escribe el archivo en esta carpeta, por ejemplo de otro disco. En la de datos queda un enlace.
  --dry-run: [Only say which events would be archived., Solo dice qué eventos se archivarían.]
