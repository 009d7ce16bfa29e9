# What is said of signal lists as they are imported.
duplicate_name:
  - duplicate name {name}, first in row {first}
  - el nombre {name} está repetido; aparece primero en la fila {first}
signal_alone:
  - a signal needs its plant or its profile
  - una señal necesita su instalación o su perfil
differs: ["{value} differs from {known} in {there}", "{value} difiere de {known}, en {there}"]
belongs_to_none:
  - is empty, so the row's other cells belong to no {what}
  - está vacía, y las demás celdas de la fila necesitan un valor de {what}
warning: ["warning: {cause}", "aviso: {cause}"]
warning_at: ["{where}: warning: {cause}", "{where}: aviso: {cause}"]
mistake: [1 mistake; nothing was written, 1 error; no se ha escrito nada]
mistakes: ["{count} mistakes; nothing was written", "{count} errores; no se ha escrito nada"]
same: ["{told} (the same in {rows})", "{told} (lo mismo en {rows})"]
likewise: ["{told} (likewise in {rows})", "{told} (algo análogo en {rows})"]
row: ["row {runs}", "la fila {runs}"]
rows: ["rows {runs}", "las filas {runs}"]
many_rows:
  - rows {runs} and others, {count:,} in all
  - las filas {runs} y otras, {count:,} en total
would_change: ["would change {site_path}: {change}", "cambiaría {site_path}: {change}"]
add_update:
  - "{error}. Add --update to let the list change the site."
  - "{error}. Añada --update para que la lista pueda cambiar la configuración."
side_effects:
  - >-
    {path}: cannot be edited without changing something else, as when a value to change is in an
    anchor that others use; nothing was written. Make that change by hand.
  - >-
    {path}: no se puede modificar sin cambiar algo más, como ocurre si el valor está en un ancla que
    usan otros; no se ha escrito nada. Haga ese cambio a mano.
no_rows: ["{path}: there are no rows under the header", "{path}: no hay filas bajo la cabecera"]
becomes: ["{old} becomes {written}", "{old} pasa a ser {written}"]
adds: ["adds {written}", "añade {written}"]
clash_in_row: ["{cause} (row {row})", "{cause} (fila {row})"]
clash_at: ["{cause} ({place})", "{cause} ({place})"]
add_into:
  - "{cause} (for a profile of your site, add --into SITE)"
  - "{cause} (si es un perfil de su configuración, añada --into CONFIG)"
imported: ["Imported {counts}", "Importación: {counts}"]
imported_nothing: [Imported nothing new, No se ha importado nada nuevo]
changed: ["{summary}; changed {count}", "{summary}; se ha cambiado: {count}"]
one.plants: [1 plant, 1 instalación]
many.plants: ["{count} plants", "{count} instalaciones"]
one.signals: [1 own signal, 1 señal propia]
many.signals: ["{count} own signals", "{count} señales propias"]
one.profiles: [1 profile, 1 perfil]
many.profiles: ["{count} profiles", "{count} perfiles"]
one.programming_units: [1 programming unit, 1 unidad de programación]
many.programming_units: ["{count} programming units", "{count} unidades de programación"]
one.groups: [1 group, 1 agrupación]
many.groups: ["{count} groups", "{count} agrupaciones"]
one.pps: [1 PPS, 1 PPS]
many.pps: ["{count} PPSs", "{count} PPS"]
one.values: [1 value, 1 valor]
many.values: ["{count} values", "{count} valores"]
lists_nothing: [lists nothing; skipped, no contiene ninguna lista; se omite]
no_header:
  - "{file}: found no header row with one of the columns {wanted}"
  - "{file}: no se encuentra una fila de cabecera con alguna de las columnas {wanted}"
neither_yes_nor_no:
  - "{text} under {header} is neither yes nor no"
  - "{text} bajo {header} no es ni sí ni no"
no_address: ["{host} is no plant's address", "{host} no es la dirección de una instalación"]
two_ports:
  - has the port {port}, and the row gives {given}
  - lleva el puerto {port}, y la fila indica {given}
numbered_address:
  - >-
    {address} in {prefix} may mean {wire} on the wire; write that, or write the table as {table} if
    the address is meant as it is
  - >-
    {address} en {prefix} puede significar {wire} en la trama; escriba eso o, si la dirección es
    literal, ponga {table} como tabla
spreadsheet_error:
  - "{text} is a spreadsheet's error; type the value, or empty the cell"
  - "{text} es un error de la hoja de cálculo; escriba el valor o vacíe la celda"
cut_short:
  - Excel has cut {text} short; give the cell the format Text, and retype it
  - Excel ha recortado {text}; dé a la celda el formato Texto y vuelva a escribirlo
not_hexadecimal:
  - "{text} is not a hexadecimal number, as its header says"
  - "{text} no es un número hexadecimal, como anuncia su cabecera"
not_whole:
  - "{text} must be a whole number, written with digits alone"
  - "{text} debe ser un número entero, escrito solo con cifras"
unused_column: [column not used, columna no usada]
wrote_template:
  - Wrote {path}, an empty list for `ccgd init --from` or `ccgd import`.
  - Se ha escrito {path}, una lista vacía para `ccgd init --from` o `ccgd import`.
