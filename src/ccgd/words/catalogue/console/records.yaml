# The console's past activations, audit, exports and test calls.
page.activations: [Activations, Activaciones]
page.audit: [Audit, Auditoría]
activations.past: [Past ones, Anteriores]
activations.no_past: [No activation in that period, Ninguna activación en ese periodo]
activations.choose: [No activation is chosen, Ninguna activación seleccionada]
activations.report: [Report, Informe]
activations.evidence: [Signed evidence, Evidencias firmadas]
activations.from: ['From (empty: 31 days)', 'Desde (vacío: 31 días)']
activations.newest: [‹ Newest, ‹ Más recientes]
activations.test: [Test, Prueba]
activations.refused: [Refused, Rechazada]
activations.unseen:
  - 'For {span} of this period the gateway is not known to have been running, so one may be missing.'
  - 'Durante {span} de este periodo no consta que la pasarela estuviera en marcha: puede faltar alguna.'
activations.unknown: ['there is no activation named {order!r}', 'no hay ninguna activación con la orden {order!r}']
audit.month: [Month, Mes]
audit.show: [Audit it, Auditar]
audit.choose: [Choose a month, Elija un mes]
audit.about:
  - Each plant's verdict, the money, what to dispute and the gaps in the record.
  - El resultado de cada instalación, los importes, qué reclamar y los huecos del registro.
audit.working: ['Working it out… {span}', 'Calculando… {span}']
audit.slow:
  - A large fleet takes some minutes. You may leave this page and come back.
  - Una flota grande tarda varios minutos. Puede salir de esta página y volver después.
audit.issued: ['As of {time}', 'Calculada el {time}']
audit.again: [Work it out again, Recalcular]
audit.without_files:
  - Without market prices, meters, programmes or commitments, which “ccgd audit” takes.
  - Sin precios de mercado, contadores, programas ni compromisos, que se indican con «ccgd audit».
call.remark: ['Remark, such as who answered', 'Observaciones, como quién le atendió']
call.made: [Record the call, Registrar la llamada]
call.problem: [The operator did not see it, El OS no vio lo esperado]
call.question_false:
  - The call will be recorded as made now, with the operator's confirmation.
  - Se registrará la llamada como hecha ahora, con la conformidad del operador del sistema.
call.question_true:
  - It will be recorded that the operator did not see what was expected, and the step will not pass.
  - Se registrará que el operador del sistema no vio lo esperado, y el paso no se dará por superado.
export.open: [Export…, Exportar…]
export.to: ['To (empty: now)', 'Hasta (vacío: ahora)']
export.rows: [Rows, Filas]
export.changes: [Every change, Cada cambio]
export.mean: ['{min} min means', 'Medias de {min} min']
export.time: [Time (Madrid), Hora (Madrid)]
export.span: [Start (Madrid), Inicio (Madrid)]
export.good: ['{signal}: good time (%)', '{signal}: tiempo válido (%)']
export.too_many:
  - 'more than {count:,} readings; ask for means, or for fewer days'
  - 'hay más de {count:,} medidas; pida medias o menos días'
