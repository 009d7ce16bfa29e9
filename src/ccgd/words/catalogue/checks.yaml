# Mistakes in what a check or an audit is given.
beyond_belief:
  - cannot be, for a unit of this size; put the unit in the header, as in (kW)
  - >-
    no es posible en una unidad de este tamaño; ponga la unidad de medida en la cabecera, como en
    (kW)
no_commitment:
  - "{path}: no `{service}` row for {wanted}; it has such rows for {others}"
  - "{path}: no hay ninguna fila `{service}` de {wanted}; las que hay son de {others}"
expected: ["expected {choices}, not {given!r}", "se esperaba {choices}, no {given!r}"]
end_after_start:
  - must come after the start, by at most {days} days
  - debe ser posterior al inicio, como mucho en {days} días
negative: [must not be negative, no puede ser negativo]
no_unit: [no unit, ninguna unidad]
nothing: [nothing, nada]
amount: ["{value:decimal} {unit} {cause}", "{value:decimal} {unit} {cause}"]
no_level:
  - >-
    {source}: u is about {usual_kv:.4g} kV, which is not a connection point at {known} kV; see
    `voltage.connection_kv` of {name}, and `rules.voltage.levels`
  - >-
    {source}: u ronda los {usual_kv:.4g} kV, lo que no corresponde a un punto de conexión de {known}
    kV; vea `voltage.connection_kv` de {name}, y `rules.voltage.levels`
confirmed_early: [comes before the order was received, es anterior a la recepción de la orden]
no_orders:
  - "{source}: has no orders for the plant and the period asked for"
  - "{source}: no tiene órdenes de la instalación y el periodo solicitados"
no_limits:
  - "{source}: no limits to check; add a column p_limit or p_min, or --commitments"
  - >-
    {source}: no hay limitaciones que comprobar; añada una columna p_limit o p_min, o --commitments
several_cups:
  - the meter files have {alike}; give the plant's `cups` in full
  - los ficheros de contadores tienen {alike}; indique completo el `cups` de la instalación
empty_folder: ["{path}: the folder is empty", "{path}: la carpeta está vacía"]
two_readings:
  - >-
    {path}: {cups} has two different readings for {when}; keep only the latest version of each curve
  - >-
    {path}: {cups} tiene dos lecturas distintas para {when}; conserve solo la última versión de cada
    curva
no_reading:
  - "{path}: there is no valid reading in it"
  - "{path}: no contiene ninguna lectura válida"
no_cups_column: ["{place}: no column 'CUPS'", "{place}: falta la columna 'CUPS'"]
curve_step:
  - a curve has a row for each hour, or for each quarter
  - una curva tiene una fila por hora, o por cuarto de hora
other_prices:
  - "{source}: gives other prices than {earlier} for the same day"
  - "{source}: da precios distintos de los de {earlier} para el mismo día"
no_price_file:
  - "{path}: no file here is named like {file_name}_20260131.1"
  - "{path}: aquí ningún fichero tiene un nombre como {file_name}_20260131.1"
not_prices:
  - >-
    {source}: not an OMIE price file, nor an ESIOS download of one; {file_name} files have rows like
    2026;01;31;1;80.5;80.5;
  - >-
    {source}: no es un fichero de precios de OMIE, ni una descarga de ESIOS; los ficheros
    {file_name} tienen filas como 2026;01;31;1;80.5;80.5;
price_not_a_number:
  - "{place}: Spain's price, {text!r}, is not a number"
  - "{place}: el precio de España, {text!r}, no es un número"
intraday_file:
  - "{place}: these are intraday prices; the check needs {file_name}"
  - "{place}: son precios del mercado intradiario; la comprobación necesita {file_name}"
price_row:
  - "{place}: expected year;month;day;period;price;price"
  - "{place}: se esperaba año;mes;día;periodo;precio;precio"
period_priced:
  - "{place}: period {period} of {day} already has another price"
  - "{place}: el periodo {period} del {day} ya tiene otro precio"
intraday_report:
  - "{place}: these are intraday prices; the check needs day-ahead"
  - "{place}: son precios del mercado intradiario; la comprobación necesita los del diario"
prices_for_periods:
  - "{prices} prices for {periods} periods"
  - tiene {prices} precios para {periods} periodos
no_day: [no day in the title, no indica el día en el título]
omie_report:
  - "{place}: OMIE's report has {cause}; download it again"
  - "{place}: el informe de OMIE {cause}; vuelva a descargarlo"
no_spanish_price:
  - >-
    {place}: no row is Spain's day-ahead price; from ESIOS, download indicator 600, Precio mercado
    SPOT Diario, for España
  - >-
    {place}: ninguna fila es el precio del mercado diario en España; descargue de ESIOS el indicador
    600, Precio mercado SPOT Diario, para España
time_priced: [this time already has another price, esta hora ya tiene otro precio]
price_year: ["{path}: the year {year} is out of range", "{path}: el año {year} está fuera de rango"]
periods_of_day:
  - >-
    {path}: {day} has {hours} hours or {quarters} quarters, then a line with *, but the file has
    periods {first} to {last}; download it again
  - >-
    {path}: el {day} tiene {hours} horas o {quarters} cuartos, y después una línea con *, pero el
    fichero tiene los periodos {first} a {last}; vuelva a descargarlo
not_a_pps:
  - >-
    {name} is not a PPS, so the gateway has no meter at its grid connection point; give --samples
    with the columns time, u, q and q_plants
  - >-
    {name} no es un PPS, así que la pasarela no tiene medida en su punto de conexión a la red;
    indique --samples con las columnas time, u, q y q_plants
no_associated:
  - "{name}: `srad.associated` names no such plant: {unknown}"
  - "{name}: `srad.associated` nombra una instalación que no existe: {unknown}"
reserve_needs:
  - >-
    {source}: the check also needs {absent}, as columns of the samples or of --schedule; available
    and offer may be empty
  - >-
    {source}: la comprobación necesita también {absent}, como columnas de las muestras o de
    --schedule; available y offer pueden estar vacías
not_recognised: [". These were not recognised: {names!r}", ". No se han reconocido: {names!r}"]
no_column:
  - >-
    {source}: no column {names}{hint}. Name one with --column {name}=HEADER, or add the file that
    has it with another --samples
  - >-
    {source}: falta la columna {names}{hint}. Indique cuál es con --column {name}=CABECERA, o añada
    con otro --samples el fichero que la tenga
stray_time:
  - "{place}: this is over {years} years from the other times"
  - "{place}: dista más de {years} años de las demás horas"
same_time:
  - "{other}: {one} has the same time and another value; keep one of the two"
  - "{other}: {one} tiene la misma hora y otro valor; conserve solo uno"
plant_empty:
  - is empty, in a file of several plants; fill the names down
  - está vacía, en un fichero de varias instalaciones; rellene los nombres hacia abajo
at_tag: ["{place}, tag {header!r}: {error}", "{place}, etiqueta {header!r}: {error}"]
no_tag:
  - >-
    {place}: no tag is known as {names}; say which is which, as in --column {first}=TAG. The tags
    are {tags}
  - >-
    {place}: no se reconoce ninguna etiqueta como {names}; indique cuál es cada una, como en
    --column {first}=ETIQUETA. Las etiquetas son: {tags}
two_tags:
  - "{place}: both the tags {one!r} and {other!r} could be {name}; choose with --column {name}=TAG"
  - >-
    {place}: tanto la etiqueta {one!r} como {other!r} podrían ser {name}; elija con --column
    {name}=ETIQUETA
no_row_for:
  - "{place}: no row is for {plant!r}; the first is for {first!r}"
  - "{place}: ninguna fila es de {plant!r}; la primera es de {first!r}"
no_samples:
  - "{place}: there are no samples under the header"
  - "{place}: no hay muestras bajo la cabecera"
row_of_same_time:
  - row {row} has the same time and another value; keep one of the two
  - la fila {row} tiene la misma hora y otro valor; conserve solo una
no_curve: ["has no curve of {code}", "no tiene la curva de {code}"]
needs_cups:
  - needs each plant's `cups` in the site
  - necesita el `cups` de cada instalación en la configuración
it_has: ["{name}: {lacking}; it has {curves}", "{name}: {lacking}; tiene {curves}"]
no_common_hour:
  - "{name}: the plants' curves have no hour in common"
  - "{name}: las curvas de las instalaciones no tienen ninguna hora en común"
none: [none, ninguna]
good_or_bad:
  - >-
    cannot tell whether {cell!r} is good or bad; write good and bad, or name the column `valid` (1
    is good) or `invalid` (0 is good)
  - >-
    no se sabe si {cell!r} significa válido o inválido; escriba good y bad, o llame a la columna
    `valid` (1 es válido) o `invalid` (0 es válido)
none_of: ["is none of {states}", "no es ninguno de {states}"]
not_a_price: ["{unit} cannot be a price", "{unit} no puede ser un precio"]
pu_needs_kv: [pu needs the plant's nominal_kv, pu necesita el valor de nominal_kv de la instalación]
per_unit: ["`U (pu)`, since these look per unit", "`U (pu)`, ya que parecen valores por unidad"]
impossible_kv:
  - kV cannot be, beside a nominal voltage of {nominal_kv:g}
  - kV no es posible con una tensión nominal de {nominal_kv:g}
unit_in_header:
  - "{cause}; put the unit in the header, as in {example}"
  - "{cause}; ponga la unidad en la cabecera, como en {example}"
power_advice:
  - put the unit in the header, as in `P (kW)`, or empty a cell that has no value
  - ponga la unidad en la cabecera, como en `P (kW)`, o vacíe la celda si no tiene valor
more_than_any_plant:
  - "{unit} is more than any plant; {advice}"
  - "{unit} es más que cualquier instalación; {advice}"
impossible_power:
  - "{unit} cannot be, beside a rating of {rating:g}; {advice}"
  - "{unit} no es posible con una potencia de {rating:g}; {advice}"
looks_like_mw:
  - >-
    MW is the most in this column, beside a rating of {rating:g}, so its values look like MW and not
    {remark}; correct the header, or confirm it with --column '{name}={header}'
  - >-
    MW es el máximo de esta columna, con una potencia de {rating:g}, así que sus valores parecen MW
    y no {remark}; corrija la cabecera, o confírmela con --column '{name}={header}'
refused_value: ["{place}: {value:g} {cause}", "{place}: {value:g} {cause}"]
measurement_kind:
  - the kind of measurement is {kind!r}; only 11 is read
  - el tipo de medida es {kind!r}; solo se lee el 11
simel_row:
  - expected a row of SIMEL's F5D or P1D; the file may be cut short
  - se esperaba una fila de un F5D o un P1D de SIMEL; puede que el fichero esté truncado
season:
  - the season, {season!r}, is neither 0 (winter) nor 1 (summer)
  - la bandera de verano, {season!r}, no es ni 0 (invierno) ni 1 (verano)
not_a_number: ["{text!r} is not a number", "{text!r} no es un número"]
only_real_time:
  - "{name}: only `real_time` providers sell additional capacity"
  - "{name}: solo los proveedores `real_time` ofertan capacidad adicional"
needs_capacity:
  - >-
    {name}: §10.2 needs `voltage.capacity_curve` or `voltage.obligatory_mvar` in the site; annex 1
    gives the curve only as a figure
  - >-
    {name}: el apartado 10.2 necesita `voltage.capacity_curve` o `voltage.obligatory_mvar` en la
    configuración; el anexo 1 solo da la curva como figura
curve_needs_u:
  - "`voltage.capacity_curve` needs the column u"
  - "`voltage.capacity_curve` necesita la columna u"
needs_mode:
  - needs the column voltage_mode, with u_setpoint or q_setpoint
  - necesita la columna voltage_mode, con u_setpoint o q_setpoint
mode_needs:
  - mode {mode} needs the column {column}
  - la modalidad {mode} necesita la columna {column}
headers_not_recognised:
  - ". These headers were not recognised: {names!r}"
  - ". No se han reconocido estas cabeceras: {names!r}"
lacking: ["{source}: {cause}{hint}", "{source}: {cause}{hint}"]
mode_u_needs_kv:
  - the samples are in mode U, so the plant needs `nominal_kv` in the site
  - >-
    las muestras están en modalidad U, así que la instalación necesita `nominal_kv` en la
    configuración
no_voltages:
  - >-
    {name}: no voltages are known for nominal_kv {nominal_kv:decimal}; add those that the operator
    publishes under `rules.voltage.levels`
  - >-
    {name}: no se conocen las tensiones para nominal_kv {nominal_kv:decimal}; añada en
    `rules.voltage.levels` las que publique el OS
month_to_come: ["--month {month} has not begun", "--month {month} aún no ha empezado"]
no_plant_in_month:
  - the site had no plant in {month}
  - la configuración no tenía ninguna instalación en {month}
month_form:
  - "--month {text!r}: write a month as 2026-12 or 12/2026"
  - "--month {text!r}: escriba el mes como 2026-12 o 12/2026"
not_a_picture: [it is not a whole PNG or JPEG picture, no es una imagen PNG o JPEG completa]
logo_left_out:
  - "{path}: the logo is left out: {cause:foreign}"
  - "{path}: se omite el logotipo: {cause:foreign}"
thinned_load:
  - "{name}: cannot be shown, since the history of {plant} was thinned before it joined the unit"
  - "{name}: no se puede demostrar, porque el histórico de {plant} se redujo antes de que entrara en la unidad"
thinned_samples:
  - "{count} samples an hour cannot be shown: thinned history has them only on the minute"
  - "no se pueden demostrar {count} muestras por hora: el histórico reducido solo las tiene en minutos enteros"
