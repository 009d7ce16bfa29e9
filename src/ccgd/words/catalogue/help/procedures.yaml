# The commands for standings and declarations.
about:
  standing:
    - "Enter or list who is qualified for SRAP, disqualified or withdrawn.\nP.O. 3.11 §4 and §6. No standing keeps a reduction from its plant."
    - "Anota o muestra la situación en el SRAP (habilitada, deshabilitada o de baja).\nP.O. 3.11 §4 y §6. Ninguna situación impide que llegue una reducción."
  declare:
    - Enter an unavailability, a waiver or an assignment, for the checks to honour.
    - Anota una indisponibilidad, una exención o una asignación, que las comprobaciones respetan.
  declarations:
    - "List the declarations that count.\nJSON has every period of each."
    - "Muestra las declaraciones que cuentan.\nEl JSON incluye todos los periodos de cada una."
  declare unavailable:
    - "An outage.\nReports list it, and it excuses no order, limit or service hour."
    - "Una indisponibilidad.\nFigura en los informes, y no exime de órdenes, límites ni horas de servicio."
  declare no-evacuation:
    - The operator accepts no obligatory reactive capacity at zero production (P.O. 7.4 §6.2).
    - El OS acepta capacidad reactiva obligatoria nula a producción nula (P.O. 7.4 §6.2).
  declare under-assessment:
    - The operator is assessing a capacity asked for before October 2025 (P.O. 7.4 annex 1).
    - El OS está valorando una capacidad solicitada antes de octubre de 2025 (P.O. 7.4, anexo 1).
  declare assigned:
    - Additional reactive capacity, which the plant is told with its ramp (P.O. 7.4 §7.10).
    - Capacidad reactiva adicional, que se envía a la instalación con su rampa (P.O. 7.4 §7.10).
  declare deassigned:
    - Additional capacity that the operator has taken back, for a limit (P.O. 7.4 §7.9).
    - Capacidad adicional que el OS ha desasignado por una limitación (P.O. 7.4 §7.9).
  declare load-shedding:
    - A load shedding scheme acted, so SRAD counts as met (P.O. 7.5 §9).
    - Actuó un sistema de deslastre, por lo que el SRAD se da por cumplido (P.O. 7.5 §9).
  declare force-majeure:
    - "The operator accepts force majeure: no ground for disqualification (P.O. 7.5 §10)."
    - "El OS acepta la fuerza mayor: no es causa de inhabilitación (P.O. 7.5 §10)."
  declare withdraw:
    - "Withdraw a mistaken declaration.\nIt then counts for no time, and stays in the journal."
    - "Anula una declaración errónea.\nDeja de contar en todo su periodo, y queda en el diario."
any:
  --reference:
    - The operator's notice or ticket, or a remark.
    - La comunicación o el número de registro del OS, o una observación.
standing:
  STATE:
    - qualified, disqualified or withdrawn. With none, they are listed.
    - qualified (habilitada), disqualified (deshabilitada) o withdrawn (de baja). Sin él, se muestran.
  --plant: [A plant or a group., Una instalación o una agrupación.]
  --since:
    - The operator's notice, or its date of effect; else now.
    - La comunicación del OS, o su fecha de efecto; si no se indica, ahora.
  --until:
    - The end of a disqualification; else after three months.
    - El fin de la deshabilitación; si no se indica, a los tres meses.
declarations:
  --plant: ["Only this plant, PPS or unit.", "Solo esta instalación, PPS o unidad."]
declare:
  --direction: [Of the reactive power., El sentido de la reactiva.]
declare unavailable:
  --plant: ["A plant, group, PPS or unit.", "Una instalación, agrupación, PPS o unidad."]
  --available-mw: [What is left; else nothing., "La potencia que queda; si no se indica, ninguna."]
declare assigned:
  --mvar: [All that it has assigned in that time., Toda la que tiene asignada en ese tiempo.]
  --price: [In € for each Mvar and hour., En € por Mvar y hora.]
  --commitments:
    - A table of periods, in place of --from, --to, --mvar, --direction and --price.
    - Una tabla de periodos, en lugar de --from, --to, --mvar, --direction y --price.
declare deassigned:
  --mvar: [How much is taken back., Cuánta se desasigna.]
declare withdraw:
  NUMBER: [As `ccgd declarations` lists it., El que muestra `ccgd declarations`.]
