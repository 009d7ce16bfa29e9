# Gaps in the record. Each is in English, then in Spanish.
table_gaps: [Gaps in the record, Huecos en el registro]
column_from: [From, Desde]
column_to: [To, Hasta]
column_duration: [Duration, Duración]
column_seconds: [Duration (s), Duración (s)]
column_cause: [Cause, Causa]
every_plant: [Every plant, Todas las instalaciones]
duration_days: ['{d} d {h} h', '{d} d {h} h']
duration_hours: ['{h} h {m} min', '{h} h {m} min']
duration_minutes: ['{m} min {s} s', '{m} min {s} s']
duration_seconds: ['{s} s', '{s} s']
gap_no_journal: [Before the journal begins, Anterior al inicio del diario]
gap_stopped: [The gateway was stopped, Pasarela parada]
gap_crashed: [No sign of the gateway running, No consta que la pasarela estuviera en marcha]
gap_frozen: [The gateway was frozen, Pasarela bloqueada]
gap_events_lost: [The journal lost events, El diario perdió eventos]
gap_unwritten: [Events not yet written to disk, Eventos aún sin grabar en disco]
gap_broken_chain: [The journal was altered, Diario alterado]
gap_to_come: [Still to come, Aún no transcurrido]
gap_no_centre: [No link with any centre, Sin enlace con ningún centro del OS]
gap_no_centre_briefly:
- No link with any centre for under a minute (counts only for SRAP)
- Sin enlace con ningún centro del OS durante menos de un minuto (solo cuenta para el SRAP)
gap_reconnection:
- A centre was reconnecting (changes no verdict)
- Reconexión de un centro del OS (no cambia el resultado)
gap_not_in_site: [Not in the site under this name, No configurada con este nombre]
gap_link_down: [The plant's link was down, Enlace con la instalación caído]
gap_no_readings: ['No good readings of {signals}', 'Sin medida válida de {signals}']
period_has_gaps:
- The record lacks {duration} of the period, in which an activation would have left no trace.
- Al registro le faltan {duration} del periodo, en los que una activación no habría dejado rastro.
period_not_over:
- The period is not over, and is judged only up to {at_us}.
- El periodo no ha terminado y solo se evalúa hasta el {at_us}.
latest_of_each:
- This is the latest activation of each plant, not all those of a period.
- Se recoge la última activación de cada instalación, no todas las de un periodo.
field_link: [Link with the plant, Enlace con la instalación]
link_was_down:
- '{plant}: down from {from_us} to {to_us}.'
- '{plant}: caído desde el {from_us} hasta el {to_us}.'
bastidor_not_attached:
- The bastidor's file names other plants, so it is not attached.
- El fichero del bastidor nombra otras instalaciones, por lo que no se adjunta.
