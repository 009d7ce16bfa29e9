# What each coded value means, by the key that holds it: [English, Spanish].
check:
  voltage_real_time:
    - Voltage control, real-time setpoints (P.O. 7.4 §10.3)
    - Control de tensión, consignas en tiempo real (P.O. 7.4 §10.3)
  voltage_fixed:
    - Voltage control, fixed setpoint (P.O. 7.4 §10.3)
    - Control de tensión, consigna fija (P.O. 7.4 §10.3)
  voltage_basic_u:
    - Voltage control, basic U setpoint (P.O. 7.4 §10.2)
    - Control de tensión, prestación básica en U (P.O. 7.4 §10.2)
  voltage_power_factor:
    - Voltage control, power factor (P.O. 7.4 §10.1)
    - Control de tensión, factor de potencia (P.O. 7.4 §10.1)
  voltage_connection:
    - Reactive energy of connection assets (P.O. 7.4 §10.5)
    - Reactiva de las instalaciones de conexión (P.O. 7.4 §10.5)
  srad: ["Demand response, SRAD (P.O. 7.5)", "Respuesta activa de la demanda, SRAD (P.O. 7.5)"]
  limits: [Power limits (P.O. 3.2), Limitaciones de potencia (P.O. 3.2)]
  reserve: [Additional upward reserve (P.O. 3.9), Reserva de potencia adicional a subir (P.O. 3.9)]
  forwarding: [Forwarding of orders, Reenvío de consignas]
state:
  S1: [S1, S1]
  S2: [S2, S2]
  "off": [Mode off, Sin modalidad]
  open: [In progress, En curso]
  no_data: [Data missing, Faltan datos]
  available: [Available, Disponible]
  short: [Short, Insuficiente]
  excused: [Excused, Excluida]
  deemed_met: [Met by load shedding, Cumplida por deslastre]
  no_service: [No service, Sin servicio]
case:
  zero_request: [Q required = 0, Q requerida = 0]
  not_producing: [P ≤ 0, P ≤ 0]
  small_request: [Small request, Requerimiento pequeño]
  general: [General, General]
  saturated: [At capacity, Saturación]
  voltage_in_band: [U in band, U en banda]
  voltage_low: [U low, U baja]
  voltage_high: [U high, U alta]
  invalid: [Missing or bad, Ausente o inválida]
  mode_off: [Mode off, Sin modalidad]
reference:
  programme: [Programme, Programa]
  before: [Earlier load, Consumo previo]
flags:
  load_shedding: [load shedding acted, actuó el deslastre]
  sent_unseen: [sending not recorded, envío no registrado]
  between_readings: [deadline between two readings, plazo entre dos lecturas]
  read_late: [readings came late, lecturas con retraso]
  outside_service: [outside the service hours, fuera de las horas de servicio]
  began_before: [began before this period, empezó antes de este periodo]
  continues: [goes on after this period, sigue tras este periodo]
  second_of_day: [second of the day, segunda del día]
  overran: [consigna stood past the end, consigna mantenida tras el fin]
ground:
  outage: [i) Days without communications, i) Días sin comunicaciones]
  unavailability: [ii) Hours short in the worst stretch, ii) Horas incumplidas en el peor tramo]
  successive_failures:
    - iii) Activations failed on successive days
    - iii) Activaciones incumplidas en días sucesivos
  separate_failures:
    - iii) Activations failed on separate days
    - iii) Activaciones incumplidas en días no sucesivos
direction:
  max: [Maximum, Máximo]
  min: [Minimum, Mínimo]
what:
  unavailable: [Unavailable, Indisponibilidad]
  no_evacuation: [No evacuation, Imposibilidad de evacuación]
  under_assessment: [Capacity under assessment, Capacidad en valoración]
  assigned: [Additional capacity assigned, Capacidad adicional asignada]
  deassigned: [Additional capacity taken back, Capacidad adicional desasignada]
  load_shedding: [Load shedding, Deslastre de carga]
  force_majeure: [Force majeure, Fuerza mayor]
way:
  generation: [Generation, Generación]
  absorption: [Absorption, Absorción]
outcome:
  confirmed: [Confirmed, Confirmada]
  unconfirmed: [Never confirmed, Sin confirmar]
  replaced: [Replaced, Sustituida]
  withheld: [Withheld, Retenida]
  held: [Kept by the gateway, Mantenida en la pasarela]
side:
  gateway: [Gateway, Pasarela]
  centre: [Centre, Centro]
  plant: [Plant, Instalación]
rule:
  setpoint:
    - >-
      P.O. 7.4 §10.3 and annex 2: an hour is S2 when too few of its samples have Q between the
      lowest and the highest allowed. It then earns nothing, and is penalised for the mean
      deviation.
    - >-
      P.O. 7.4 §10.3 y anexo 2: la hora es S2 si no hay suficientes muestras con Q entre la mínima y
      la máxima admitidas. Entonces no se retribuye y se penaliza el desvío medio.
  basic_u:
    - >-
      P.O. 7.4 §10.2: while U is out of its band, Q must reach the obligatory capacity in the
      direction that corrects it. An hour with too few such samples is S2.
    - >-
      P.O. 7.4 §10.2: con U fuera de banda, Q debe alcanzar la capacidad obligatoria en el sentido
      que la corrige. La hora sin suficientes muestras válidas es S2.
  power_factor:
    - "P.O. 7.4 §10.1: the hour's reactive energy must lie within its range of power factor."
    - >-
      P.O. 7.4 §10.1: la energía reactiva de la hora debe quedar en su rango de factor de potencia.
  whole_hour:
    - "P.O. 7.4 §10.1 judges the energy of a whole hour, and part of this one was not measured."
    - "El P.O. 7.4 §10.1 valida la energía de la hora completa, y parte de esta no se ha medido."
  connection:
    - >-
      P.O. 7.4 §10.5: reactive energy generated with U above Us, or absorbed with U below Ui, counts
      against the month's limit.
    - >-
      P.O. 7.4 §10.5: la reactiva generada con U sobre Us, o absorbida con U bajo Ui, cuenta para el
      límite mensual.
  availability:
    - >-
      P.O. 14.4 §18.2: the shortfall is the mean, over the hour's readings, of the assigned power
      less the consumption at busbars. A bad reading counts as no consumption.
    - >-
      P.O. 14.4 §18.2: la potencia incumplida es la media, en las lecturas de la hora, de la
      asignada menos el consumo en barras. Una lectura inválida cuenta como consumo nulo.
  programme:
    - "P.O. 14.4 §18.2: during an activation the programme must cover all the assigned power."
    - "P.O. 14.4 §18.2: durante una activación el programa debe cubrir toda la potencia asignada."
  activation:
    - >-
      P.O. 7.5 §8 and §11.2: consumption must fall by the assigned power in time, and stay that far
      under the programme in every quarter, with no loss of associated output.
    - >-
      P.O. 7.5 §8 y §11.2: el consumo debe bajar a tiempo en la potencia asignada y mantenerse así
      frente al programa en cada cuarto de hora, sin pérdida de la generación asociada.
  limit:
    - "P.O. 3.2 §6.1 and §7.1: power must stay within the limits in force."
    - "P.O. 3.2 §6.1 y §7.1: la potencia debe mantenerse dentro de las limitaciones vigentes."
  reserve:
    - >-
      P.O. 3.9 §8.2: the shortfall is the largest of a) running under the technical minimum, b)
      unavailability and c) too small an offer.
    - >-
      P.O. 3.9 §8.2: la reserva incumplida es la mayor entre a) programa o medida bajo el mínimo
      técnico, b) indisponibilidad y c) oferta insuficiente.
note:
  ignored_columns: ["{file}: columns not used: {names}.", "{file}: columnas no usadas: {names}."]
  day_first:
    - >-
      {file}: dates were read day first, so it begins at {time_us}. If not, use --dates month-first.
    - >-
      {file}: se ha leído primero el día, y empieza el {time_us}. Si no es así, use --dates
      month-first.
  ignored_files: ["{file}: files not used: {names}.", "{file}: ficheros no usados: {names}."]
  swapped_back:
    - >-
      {file}: Excel had exchanged the day and the month of some dates. With them put back, it
      begins at {time_us}.
    - >-
      {file}: Excel había intercambiado el día y el mes de algunas fechas. Una vez corregidas,
      empieza el {time_us}.
  zone: ["{file}: its times were read in {zone}.", "{file}: sus horas se han leído en {zone}."]
  numbered:
    - "{file}: periods of {minutes} min count from 1 at midnight, so it begins at {time_us}."
    - "{file}: los periodos de {minutes} min cuentan desde 1 a medianoche, y empieza el {time_us}."
  stamped_at_end:
    - >-
      {file}: each time was read as the end of its {minutes} min, as in a day that runs to 24:00, so
      it begins at {time_us}. If not, use --stamps start.
    - >-
      {file}: cada hora se ha leído como el final de sus {minutes} min, como en un día que acaba a
      las 24:00, y empieza el {time_us}. Si no es así, use --stamps start.
  no_value:
    - "{file}, {column}: cells taken as not known: {count:,} ({names})."
    - "{file}, {column}: celdas tomadas como desconocidas: {count:,} ({names})."
  implausible:
    - "{file}, {column}: values that cannot be right for this plant, taken as bad: {count:,} ({names})."
    - "{file}, {column}: valores imposibles en esta instalación, tomados como inválidos: {count:,} ({names})."
  energy:
    - "{file}, {column}: each energy was turned into the mean power of its {minutes} min."
    - "{file}, {column}: cada energía se ha pasado a la potencia media de sus {minutes} min."
  small:
    - "{file}, {column}: never above {most} MW, of {rating} MW. Check that it is in MW, not per unit."
    - "{file}, {column}: no pasa de {most} MW, de {rating} MW. Compruebe que está en MW y no en pu."
  large_limit:
    - >-
      {file}, {column}: reaches {most} MW, on a plant of {rating} MW. Check that it is in MW, and
      not in kW or %.
    - >-
      {file}, {column}: llega a {most} MW, en una instalación de {rating} MW. Compruebe que está en
      MW y no en kW ni en %.
  other_plant: ["{file}: its rows are for {name}.", "{file}: sus filas son de {name}."]
  row_gaps:
    - >-
      Gaps of over {seconds} s between rows: {count:,}. If the file records only changes, use --hold.
    - >-
      Huecos de más de {seconds} s entre filas: {count:,}. Si el fichero solo anota cambios, use
      --hold.
  closing_row:
    - The last row, at {time_us}, closes the hour before it and begins no other.
    - La última fila, de {time_us}, cierra la hora anterior y no abre otra.
  coarse:
    - Rows are {minutes} min apart, more than the operator's samples, so its verdict may differ.
    - >-
      Hay una fila cada {minutes} min, y el OS toma más muestras; su resultado puede
      diferir.
  capacities:
    - >-
      Qmax {qmax_mvar} Mvar; obligatory capacity {obligatory_mvar} Mvar; tolerances {wide_mvar} Mvar
      (wide) and {narrow_mvar} Mvar (narrow).
    - >-
      Qmax {qmax_mvar} Mvar; capacidad obligatoria {obligatory_mvar} Mvar; tolerancias {wide_mvar}
      Mvar (amplia) y {narrow_mvar} Mvar (estrecha).
  invalid_samples:
    - "Samples missing or of bad quality: {count:,}. They do not comply, and add no Mvarh."
    - "Muestras ausentes o inválidas: {count:,}. No cumplen ni suman Mvarh."
  off_samples:
    - "Samples with the mode off, which are not judged: {count:,}."
    - "Muestras sin modalidad activa, que no se validan: {count:,}."
  no_market_price:
    - "Hours whose money needs a market price that was not given: {count:,}, the first at {time_us}."
    - >-
      Horas cuyo importe necesita un precio de mercado que falta: {count:,}, la primera el {time_us}.
  provisional_month:
    - The daily payment rests on the whole month. With hours or samples missing, it is provisional.
    - El cobro diario depende del mes completo. Si faltan horas o muestras, es provisional.
  meters:
    - The operator uses the revenue meters here. These energies are integrated from the samples.
    - El OS usa aquí los contadores. Estas energías son la integral de las muestras.
  adaptation:
    - No penalty is counted, as the site gives no voltage.connection_penalty_from.
    - No se calcula penalización, porque no se ha indicado voltage.connection_penalty_from.
  part_hours:
    - >-
      The file covers only part of its first or last hour, which is settled on the readings it has.
      --from and --to choose whole hours.
    - >-
      El fichero solo cubre parte de su primera o última hora, que se liquida con sus lecturas.
      --from y --to eligen horas completas.
  half_year:
    - The unit lacks srad.from or srad.to, so the service period follows the halves of the year.
    - A la unidad le falta srad.from o srad.to, y el periodo de servicio se toma por semestres.
  k_from_here:
    - K leaves out earlier hours of the service period. Give their shortfall with --earlier-shortfall.
    - K omite horas anteriores del periodo de servicio. Indique su incumplimiento con --earlier-shortfall.
  no_srad_price:
    - No money is worked out, as the unit's srad has no price_eur_mw.
    - No se calculan importes, porque la unidad no tiene price_eur_mw en srad.
  no_programme:
    - With no programme, activations are measured against the load just before the consigna.
    - Sin programa, las activaciones se miden frente al consumo justo antes de la consigna.
  no_tertiary_price:
    - The energy of an activation is priced only with a programme and a tertiary_price.
    - La energía de una activación solo se valora con programa y precio de terciaria.
  no_generation:
    - The associated generation was not seen throughout an activation, so that cannot pass.
    - Falta la generación asociada durante una activación, que por ello no queda demostrada.
  earlier_setting:
    - Until {time_us}, {setting} of {name} was {was}. That time is judged accordingly.
    - Hasta el {time_us}, {setting} de {name} era {was}. Ese tiempo se evalúa con ese valor.
  earlier_auction:
    - Hours before today's service period are judged by the terms that the gateway had for them.
    - >-
      Las horas anteriores al periodo de servicio actual se evalúan con las condiciones que la
      pasarela tenía para ellas.
  period_not_over:
    - The period asked for is not over, and is judged only up to {time_us}.
    - El periodo solicitado no ha terminado, y solo se evalúa hasta el {time_us}.
  test_consignas:
    - "Consignas that came in a test, and are no activations: {count:,}."
    - "Consignas recibidas en una prueba, que no son activaciones: {count:,}."
  refused_orders:
    - "Orders that the gateway refused, and that the operator may hold to have applied: {count:,}."
    - "Órdenes rechazadas por la pasarela, que el OS puede considerar vigentes: {count:,}."
  after_freeze:
    - "Orders that may have waited too long while the gateway was frozen: {count:,}."
    - "Órdenes que pudieron esperar demasiado con la pasarela bloqueada: {count:,}."
  connection_level:
    - Us and Ui are those of a connection point at {nominal_kv} kV.
    - Us y Ui son las de un punto de conexión de {nominal_kv} kV.
  allowance:
    - >-
      A breach is an excess of over {tolerance_mw} MW, later than {grace_s} s after a tighter order.
      The energies count every excess.
    - >-
      Es incumplimiento todo exceso de más de {tolerance_mw} MW, pasados {grace_s} s de una orden más
      restrictiva. Las energías cuentan todo exceso.
  hours_outside:
    - "Committed hours outside the period checked: {count:,}."
    - "Horas comprometidas fuera del periodo comprobado: {count:,}."
  to_confirmation:
    - >-
      Each delay runs from the order's arrival to the plant's confirmation. The limit is {limit_s}
      s.
    - Cada retraso va de la llegada de la orden a su confirmación. El límite es de {limit_s} s.
  thinned:
    - >-
      The history of this period was thinned. Outside activations and tests, plots show each minute's
      lowest and highest value; energies and samples are unchanged.
    - >-
      El histórico de este periodo se ha reducido. Fuera de activaciones y pruebas, las gráficas
      muestran el mínimo y el máximo de cada minuto; las energías y las muestras no cambian.
  journal_gap:
    - "Events that the journal could not keep in this period: {count:,}."
    - "Eventos que el diario no pudo guardar en este periodo: {count:,}."
  unflushed:
    - The gateway could not write its latest events to disk, so they are left out.
    - La pasarela no ha podido grabar sus últimos eventos, que quedan fuera.
  backdated:
    - >-
      {name}: the change dated {time_us} counts from then, though the gateway had not loaded it by that
      time.
    - >-
      {name}: el cambio con fecha {time_us} cuenta desde entonces, aunque la pasarela aún no lo había
      cargado.
  owed_later:
    - >-
      Orders timed from the end of test mode, from when the plant joined its unit or, for a minimum,
      from the end of a reduction or a lower limit: {count:,}.
    - >-
      Órdenes medidas desde el fin del modo de pruebas, desde el alta de la instalación en su unidad
      o, si son un mínimo, desde el fin de una reducción o de un límite inferior: {count:,}.
  no_centre:
    - For {seconds} s of the period no centre was connected, so an order could not have come.
    - Durante {seconds} s del periodo no hubo ningún centro conectado, así que no pudo llegar ninguna orden.
  reconnections:
    - 'Absences of every centre that lasted under a minute, and change no verdict: {count} ({seconds} s in all).'
    - 'Ausencias de todos los centros de menos de un minuto, que no cambian el resultado: {count} ({seconds} s en total).'
  not_running:
    - For {seconds} s of the period the gateway is not known to have been running.
    - Durante {seconds} s del periodo no consta que la pasarela estuviera en marcha.
