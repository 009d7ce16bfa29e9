# A site's own signals.
kind.measurement: [measurement, medida]
kind.value: [value, valor]
kind.state: [state, estado]
kind.double_state: [double state, estado doble]
kind.step: [step position, posición de toma]
kind.counter: [counter, contador]
kind.switch: [switch, mando]
kind.setpoint: [setpoint, consigna]

name_reserved:
  - "extends, the names of built-in signals, and those that end in {suffix}, are taken; choose another"
  - "extends, los nombres de las señales incorporadas, y los que acaban en {suffix}, están reservados; elija otro"
hides_built_in:
  - "this would replace the built-in profile {name}, and lose its signals. To add to it, write the line 'extends: {name}' under this one"
  - "esto sustituiría al perfil incorporado {name}, y perdería sus señales. Para ampliarlo, escriba la línea 'extends: {name}' debajo de esta"
extends_what:
  - "only a built-in profile can be extended: {cause}"
  - "solo se puede ampliar un perfil incorporado: {cause}"
name_unusable:
  - "a signal's name has 1 to {most} printable characters, and no space at either end"
  - "el nombre de una señal tiene de 1 a {most} caracteres imprimibles, sin espacios en los extremos"
no_such_key:
  - "{name} is of the kind {kind}, which has no {key}"
  - "{name} es de la clase {kind}, que no admite {key}"
only_for_own:
  - "{key} is for the site's own signals, and {name} is a built-in one"
  - "{key} es para las señales propias, y {name} es una señal incorporada"
wrong_type:
  - "{name} is of the kind {kind}; choose {types:or}"
  - "{name} es de la clase {kind}; elija {types:or}"
scale_unused:
  - "applies only where iec104_type is scaled or normalised"
  - "solo se aplica si iec104_type es scaled o normalised"
range_reversed: [the lower bound comes first, el límite inferior va primero]
no_such_value:
  - "{name} can only be {values:or}"
  - "{name} solo puede valer {values:or}"
wrong_unit:
  - "{given!r} cannot be turned into {unit!r}, the unit of {name}; leave it out, and use scale"
  - "{given!r} no se puede convertir en {unit!r}, la unidad de {name}; omítala y use scale"
no_unit:
  - "{name} has no unit under signals; give it one there, or leave {given!r} out"
  - "{name} no tiene unidad en signals; póngasela allí, u omita {given!r}"
quantity_in_bit:
  - "{name} is a quantity, which a bool cannot hold"
  - "{name} es una magnitud, que no cabe en un bool"
read_only:
  - "{name} is written, and the {table} table is read-only; use coil or holding"
  - "{name} se escribe, y la tabla {table} es de solo lectura; use coil o holding"
no_such_bit:
  - "a {type} here has no bit {bit}; bits count from 0, in a register of a whole-number type"
  - "aquí un {type} no tiene bit {bit}; los bits se cuentan desde 0, en un registro de tipo entero"
needs_closed_contact:
  - "needs another bit or address for the closed contact, in bit or in address"
  - "necesita otro bit u otra dirección para el contacto de cerrado, en bit o en address"
straddles:
  - "overlaps a part of {other}, which is at {place}"
  - "se solapa con una parte de {other}, que está en {place}"
counter_group:
  - "{name} is a counter, and counters have only the groups 1 to {last}"
  - "{name} es un contador, y los contadores solo tienen los grupos 1 a {last}"
offset_taken:
  - "{name} overlaps {other}, which has the same offset"
  - "{name} se solapa con {other}, que tiene el mismo desplazamiento"
writes_service:
  - "{name} would write {place}, and so overlaps {other}; an own command never writes what a service uses"
  - "{name} escribiría {place}, y se solapa con {other}; un mando propio nunca escribe lo que usa un servicio"
writes_neighbour:
  - "its {name} would write {place}, and so overlaps {other} of {plant!r}, which may be the same device"
  - "su {name} escribiría {place}, y se solapa con {other} de {plant!r}, que puede ser el mismo equipo"

position.0: [between, intermedio]
position.1: [open, abierto]
position.2: [closed, cerrado]
position.3: [faulty, indeterminado]
probe_command: ["own command: not tried", "mando propio: sin probar"]
probe_unusable: ["is unusable: {cause}", "no se puede usar: {cause}"]
probe_not_sent:
  - "was not sent: the plant showed no point {address}"
  - "no se recibió: la instalación no mostró el punto {address}"
probe_other_type:
  - "comes as {came}, not {type}, and would be ignored"
  - "llega como {came}, no como {type}, y se ignoraría"
probe_marked_bad: [is not marked good by the plant, la instalación no la marca como válida]
probe_out_of_range:
  - "is outside its range, {low:g} to {high:g}; check scale and unit"
  - "está fuera de su rango, de {low:g} a {high:g}; compruebe scale y unit"
probe_neither:
  - "is neither open nor closed; a register that holds only 0 or 1 needs the type bool"
  - "no está ni abierto ni cerrado; un registro que solo vale 0 o 1 necesita el tipo bool"
probe_in_alarm: [in alarm, en alarma]
column: ["{name} ({unit})", "{name} ({unit})"]
bare_column: ["{name}", "{name}"]
unmapped: ["no profile maps it, so no plant has it", "ningún perfil la asigna, así que ninguna instalación la tiene"]
probe_value: ["{value:.10g} {unit}", "{value:.10g} {unit}"]
