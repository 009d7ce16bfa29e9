# The console's forms for a plant's standing and for declarations.
entry.enter: [Enter, Anotar]
entry.entered: [Entered., Anotado.]
entry.reference: [Reference, Referencia]
standing.title: [SRAP standing, Situación en el SRAP]
standing.change: [Change…, Cambiar…]
standing.none: [None has been entered., No se ha anotado ninguna.]
standing.state: [Standing, Situación]
standing.since: ['Since (empty: now)', 'Desde (vacío: ahora)']
standing.until: ['Until (empty: 3 months)', 'Hasta (vacío: 3 meses)']
standing.question:
  - '{plant}, and any plant of its joint unit, will be entered as: {state}.'
  - '{plant}, con las demás de su unidad física conjunta si la tiene, constará como: {state}.'
standing.entered: ['Since {since} ({by}).', 'Desde el {since} ({by}).']
standing.entered_until: ['From {since} until {until} ({by}).', 'Del {since} al {until} ({by}).']
standing.owes:
  - To qualify again it needs a real fast reduction.
  - Para habilitarse de nuevo necesita una reducción rápida real.
standing.breach: ['Breach on {time}', 'Incumplimiento del {time}']
standing.proposed:
  - It is disqualified for three months from the operator's notice. Enter that when it comes, or “Qualified” if there is none.
  - Queda deshabilitada tres meses desde la comunicación del operador del sistema. Anótela cuando llegue, o «Habilitada» si no la hay.
standing.joint: ['With it: {names}.', 'Con ella: {names}.']
declared.title: [Declarations, Declaraciones]
declared.declare: [Declare…, Declarar…]
declared.none:
  - No unavailability or waiver is in force or to come.
  - Ninguna indisponibilidad ni exención vigente o prevista.
declared.what: [What is declared, Qué se declara]
declared.left: [MW left (optional), MW que quedan (opcional)]
declared.way: [Direction, Sentido]
declared.question: ['Of {plant}, from {from} to {to}.', 'De {plant}, del {from} al {to}.']
declared.withdraw: [Withdraw, Anular]
declared.withdraw_question:
  - 'Declaration {number} will count for no time at all, not even the time that has passed.'
  - 'La declaración {number} dejará de contar por completo, también para el tiempo ya transcurrido.'
fleet.group: [group, agrupación]
fleet.unavailable: [Declared unavailable, Indisponible]
