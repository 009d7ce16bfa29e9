# Unavailabilities, waivers and assignments that people enter.
none: [There are no declarations., No hay declaraciones.]
entered:
  - "Declaration {number}, for {name} from {start_us} to {end_us}: {what:@code.what}."
  - "Declaración {number}, de {name}, del {start_us} al {end_us}: {what:@code.what}."
withdrawn: ["Declaration {number} is withdrawn.", "La declaración {number} queda anulada."]
effect:
  unavailable:
    - Reports list it. It excuses no order, limit or service hour.
    - Figura en los informes. No exime de ninguna orden, límite ni hora de servicio.
  no_evacuation:
    - No obligatory reactive capacity is owed at zero production. With production, all of it is.
    - No se exige capacidad reactiva obligatoria a producción nula. Con producción se exige toda.
  under_assessment:
    - Its hours are still judged, and carry no penalty. That holds only for a request made before 1 October 2025.
    - Sus horas se siguen evaluando, sin penalización. Solo vale para solicitudes anteriores al 1 de octubre de 2025.
  assigned:
    - The checks count it, on top of the obligatory capacity.
    - Las comprobaciones la suman a la capacidad obligatoria.
  deassigned:
    - That capacity is neither owed nor paid. The obligatory capacity is still owed.
    - Esa capacidad ni se exige ni se retribuye. La obligatoria se sigue exigiendo.
  load_shedding:
    - The service counts as met in that time.
    - El servicio se da por cumplido en ese tiempo.
  load_shedding_declared:
    - Load shedding is declared for part of it or all, which counts as met (P.O. 7.5 §9).
    - Hay un deslastre declarado en parte o en toda ella, que se da por cumplido (P.O. 7.5 §9).
  force_majeure:
    - That time counts towards no disqualification. Its penalties stand.
    - Ese tiempo no cuenta para la inhabilitación. Sus penalizaciones se mantienen.
amount:
  generation: ["{quantity} Mvar to generate", "{quantity} Mvar a generar"]
  absorption: ["{quantity} Mvar to absorb", "{quantity} Mvar a absorber"]
  left: ["{quantity} MW left", "quedan {quantity} MW"]
is_for:
  no_evacuation:
    - "{name}: this waiver is for a plant or a PPS"
    - "{name}: esta exención es para una instalación o un PPS"
  under_assessment: ["{name}: this waiver is for a plant", "{name}: esta exención es para una instalación"]
  assigned:
    - "{name}: additional capacity is entered for each plant (P.O. 7.4 §7.7)"
    - "{name}: la capacidad adicional se anota desglosada por instalación (P.O. 7.4 §7.7)"
  deassigned:
    - "{name}: capacity that is taken back is entered for each plant"
    - "{name}: la capacidad desasignada se anota por instalación"
  load_shedding:
    - "{name}: load shedding is declared of a programming unit"
    - "{name}: el deslastre se declara de una unidad de programación"
  force_majeure:
    - "{name}: force majeure is declared of a programming unit; only P.O. 7.5 provides for it"
    - "{name}: la fuerza mayor se declara de una unidad de programación; solo la prevé el P.O. 7.5"
refused: ["{name}: {fault}", "{name}: {fault}"]
bad_field: ["{field}: {why:foreign}", "{field}: {why:foreign}"]
bad_period:
  - "it must end after it begins, by at most {days} days"
  - "debe terminar después de empezar, como mucho {days} días más tarde"
bad_amount:
  - "an amount must be a number, and not negative"
  - "una cantidad debe ser un número, y no negativo"
needs_capacity:
  - "it needs the Mvar and their direction, generation or absorption"
  - "hacen falta los Mvar y su sentido, generation o absorption"
takes_no_amount:
  - this kind of declaration takes no such amount or direction
  - esta clase de declaración no lleva esa cantidad o ese sentido
too_much:
  - "{quantity:g} {unit} is more than the {most:g} {unit} that the plant may be asked for"
  - "{quantity:g} {unit} supera los {most:g} {unit} que se pueden pedir a la instalación"
lacks_voltage:
  - "{name} does not have the voltage service"
  - "{name} no tiene el servicio voltage"
other_provision:
  - "{name}: this counts only under the provision {provision}, which the site does not give it for that time"
  - "{name}: esto solo cuenta con la prestación {provision}, que la configuración no le da en esas fechas"
file_or_options:
  - "give --from, --to, --mvar and --direction, or else only --commitments FILE"
  - "indique --from, --to, --mvar y --direction, o bien solo --commitments FICHERO"
updates:
  - "Where they overlap, it takes the place of declaration {number}."
  - "Donde coinciden, sustituye a la declaración {number}."
overlaps:
  - "It overlaps declaration {number}, and both count. Withdraw one if they are the same."
  - "Se solapa con la declaración {number}, y cuentan las dos. Anule una si son la misma."
not_sent:
  - "The plant's profile does not map {signal}, so the gateway cannot tell it."
  - "El perfil de la instalación no asigna {signal}, así que la pasarela no puede comunicárselo."
no_such:
  - "there is no declaration {number}; `ccgd declarations` lists them"
  - "no existe la declaración {number}; `ccgd declarations` las muestra"
already_withdrawn:
  - "declaration {number} has already been withdrawn"
  - "la declaración {number} ya está anulada"
not_on_disk:
  - >-
    the gateway has taken the entry, but cannot write its journal; checks will not see it until it
    can, and a restart before then loses it
  - >-
    la pasarela ha aceptado la anotación, pero no puede escribir su diario; las comprobaciones no la
    verán hasta que pueda, y se perderá si antes se reinicia
unread:
  - "No declaration is honoured, since the journal cannot be read: {cause}"
  - "No se tiene en cuenta ninguna declaración, porque no se puede leer el diario: {cause}"
