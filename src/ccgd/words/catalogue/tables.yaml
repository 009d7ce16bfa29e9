# Mistakes in CSV files, workbooks and other tables.
cannot_unpack:
  - "{name}: cannot be unpacked; the archive may be damaged or have a password"
  - "{name}: no se puede descomprimir; puede estar dañado o tener contraseña"
not_regular: ["{name}: this is not a regular file", "{name}: no es un fichero normal"]
too_big:
  - "{name}: it is over the limit of {mb:,.0f} MB; split the file"
  - "{name}: supera el límite de {mb:,.0f} MB; divida el fichero"
members:
  - "{name}: an archive must hold from 1 to {most:,} files"
  - "{name}: un fichero comprimido debe contener entre 1 y {most:,} ficheros"
other_zone:
  - the rows above are in {above}, and this one in {zone}
  - las filas anteriores están en {above}, y esta en {zone}
not_an_hour:
  - "{text} is not an hour's number, as those above it are"
  - "{text} no es un número de hora, como los anteriores"
give_zone:
  - "{zone_doubt}; give --time-zone, or add (UTC) or (Europe/Madrid) to the header"
  - "{zone_doubt}; indique --time-zone, o añada (UTC) o (Europe/Madrid) a la cabecera"
fill_down:
  - "{place}: a value is needed here; fill the names down"
  - "{place}: aquí hace falta un valor; rellene los nombres hacia abajo"
mixed_dates:
  - >-
    some dates are text and some are not, as when Excel has taken the day of the others for their
    month; write them all as 2026-03-31
  - >-
    unas fechas son texto y otras no, como cuando Excel ha tomado por mes el día de algunas;
    escríbalas todas como 2026-03-31
yearly_leaps:
  - >-
    these dates are a year apart from one day to the next; if the year comes first, add (yy-mm-dd)
    to the header, or else give --dates day-first
  - >-
    estas fechas saltan un año de un día al siguiente; si el año va primero, añada (yy-mm-dd) a la
    cabecera; si no, indique --dates day-first
day_or_month:
  - "{dates} may be day first or month first; write dates as 2026-03-31"
  - en {dates} no se sabe si va primero el día o el mes; escriba las fechas como 2026-03-31
monthly_leaps:
  - >-
    {dates} are a month apart, as when Excel has taken each day for the month; give the file as it
    was exported, or add --dates day-first if they are right
  - >-
    entre {dates} hay un mes, como cuando Excel ha tomado cada día por el mes; use el fichero tal
    como se exportó, o añada --dates day-first si son correctas
zone_in_footer:
  - >-
    {place}: {footer!r} speaks of a time zone; give it with --time-zone, or add it to the header, as
    in `Fecha (UTC)`
  - >-
    {place}: {footer!r} menciona una zona horaria; indíquela con --time-zone, o añádala a la
    cabecera, como en `Fecha (UTC)`
too_many_cells:
  - >-
    {place}: {count} cells under a header of {width}; a value that contains {delimiter!r} needs
    quotation marks
  - >-
    {place}: {count} celdas bajo una cabecera de {width}; un valor que contenga {delimiter!r} debe
    ir entre comillas
too_many_rows:
  - "{place}: over the limit of {most:,} rows"
  - "{place}: supera el límite de {most:,} filas"
two_files:
  - "{file}: both {one} and {other} have the columns; unpack the one meant"
  - "{file}: tanto {one} como {other} tienen las columnas; descomprima el que corresponda"
no_sheet:
  - "{source}: no sheet is named {wanted!r}; there are {names}"
  - "{source}: ninguna hoja se llama {wanted!r}; las que hay son {names}"
two_sheets:
  - "{source}: the sheets {sheets} have the same columns; keep the table on one sheet"
  - "{source}: las hojas {sheets} tienen las mismas columnas; deje la tabla en una sola hoja"
no_header:
  - "{place}: found no header row with the columns {names}"
  - "{place}: no se encuentra una fila de cabecera con las columnas {names}"
no_column:
  - "{place}: no column {wanted}. The header has {present}"
  - "{place}: falta la columna {wanted}. La cabecera tiene {present}"
two_columns:
  - "{place}: both {one!r} and {other!r} could be the column {name!r}; remove or rename one"
  - >-
    {place}: tanto {one!r} como {other!r} podrían ser la columna {name!r}; quite una o cámbiele el
    nombre
json_too_big:
  - "{source}: JSON is over the limit of {mb} MB"
  - "{source}: el JSON supera el límite de {mb} MB"
not_json:
  - "{source}: cannot be read as JSON: {error}"
  - "{source}: no se puede leer como JSON: {error}"
not_records:
  - "{source}: this JSON is not a list of records; save it as CSV"
  - "{source}: este JSON no es una lista de registros; guárdelo como CSV"
page_too_big:
  - "{source}: the web page is over the limit of {mb} MB; save it as CSV"
  - "{source}: la página web supera el límite de {mb} MB; guárdela como CSV"
not_a_page:
  - "{source}: cannot be read as a web page: {error}"
  - "{source}: no se puede leer como página web: {error}"
page_without_table:
  - "{source}: this is a web page (HTML) or XML with no table in it"
  - "{source}: es una página web (HTML) o un XML sin ninguna tabla"
page_cells:
  - "{source}: the web page is over the limit of {most:,} cells"
  - "{source}: la página web supera el límite de {most:,} celdas"
cells: ["it is over the limit of {most:,} cells", "supera el límite de {most:,} celdas"]
state: ["{text!r} is a state, and not a number", "{text!r} es un estado, no un número"]
not_known:
  - "{text!r} stands for a value that is not known; type it, or empty the cell"
  - "{text!r} indica un valor desconocido; escríbalo o vacíe la celda"
percentage:
  - "{text!r} is a percentage, which this column does not take"
  - "{text!r} es un porcentaje, y esta columna no los admite"
or_word: [" or {word!r}", " ni {word!r}"]
not_a_number: ["{text!r} is not a number{words:run}", "{text!r} no es un número{words:run}"]
decimals_or_thousands:
  - >-
    {mark!r} before three digits may mark decimals or thousands, and no other number in the file
    settles it; write 1234 for thousands or 1{mark}2340 for decimals
  - >-
    {mark!r} ante tres cifras puede separar decimales o miles, y ningún otro número del fichero lo
    aclara; escriba 1234 si son miles o 1{mark!r}2340 si son decimales
hours_or_quarters:
  - these periods may be hours or quarters; head them Hora or Cuarto
  - estos periodos pueden ser horas o cuartos de hora; titule la columna Hora o Cuarto
not_a_clock:
  - this is neither a time of day nor an hour's number
  - no es ni una hora del día ni un número de hora
long_day:
  - "{day} has 25 hours; number them all, from 1"
  - el {day} tiene 25 horas; numérelas todas, desde 1
no_such_period:
  - that day has periods 1 to {count}, and no {number}
  - ese día tiene los periodos 1 a {count}, y no el {number}
value_needed: [a value is needed here, aquí hace falta un valor]
neither_yes_nor_no:
  - "{text!r} is neither yes nor no (sí, no, 1, 0)"
  - "{text!r} no es ni sí ni no (sí, no, 1, 0)"
no_cells:
  - "{source}: the workbook has no sheet of cells"
  - "{source}: el libro no tiene ninguna hoja con celdas"
not_a_workbook:
  - "{source}: cannot be opened as a workbook ({error}); it may be damaged or have a password"
  - >-
    {source}: no se puede abrir como libro de Excel ({error}); puede estar dañado o tener contraseña
workbook_too_big:
  - "{source}: the workbook is over the limit of {limit}; save it as CSV"
  - "{source}: el libro supera el límite de {limit}; guárdelo como CSV"
unpacked: ["{mb} MB once unpacked", "{mb} MB una vez descomprimido"]
spanned:
  - "{most:,} cells from A1 to the last one filled"
  - "{most:,} celdas desde A1 hasta la última con contenido"
save_as_xlsx: [save it as .xlsx, guárdelo como .xlsx]
not_milliseconds:
  - "{text} is not a number of milliseconds, from 0 to 999"
  - "{text} no es un número de milisegundos, de 0 a 999"
not_a_quarter:
  - "{text} is not a quarter of its hour, from 1 to 4"
  - "{text} no es un cuarto de su hora, de 1 a 4"
not_an_offset:
  - "{text} is not an offset of 0, 60 or 120 minutes"
  - "{text} no es un desfase de 0, 60 o 120 minutos"
not_a_season:
  - the season, {text}, is neither 0 (winter) nor 1 (summer)
  - la bandera de verano, {text}, no es ni 0 (invierno) ni 1 (verano)
not_a_time:
  - "{text!r} is not a date and time such as 2026-03-31 14:05:00 or 31/03/2026 14:05"
  - "{text!r} no es una fecha con hora como 2026-03-31 14:05:00 o 31/03/2026 14:05"
twelve_hours:
  - >-
    {day:02}/{month:02}/{year} with AM and PM may be day first or month first; write dates as
    2026-03-31
  - >-
    en {day:02}/{month:02}/{year}, con AM y PM, no se sabe si va primero el día o el mes; escriba
    las fechas como 2026-03-31
year: ["the year {year} is out of range", "el año {year} está fuera de rango"]
no_such_day:
  - there is no day {number} of month {month} in {year}
  - no existe el día {number} del mes {month} de {year}
skipped_hour:
  - >-
    {time} does not exist in {zone}, which skips that hour; if the times are UTC, add (UTC) to the
    header
  - >-
    {time} no existe en {zone}, donde el cambio de hora se la salta; si las horas son UTC, añada
    (UTC) a la cabecera
repeated_hour:
  - >-
    {time} is in the repeated hour of October's change of clock, and the order of the rows does not
    tell which; add +02:00 (summer time) or +01:00 (winter time)
  - >-
    {time} cae en la hora repetida del cambio de hora de octubre, y el orden de las filas no aclara
    en cuál; añada +02:00 (horario de verano) o +01:00 (horario de invierno)
unit:
  - "{given!r} is not a unit that converts to {wanted}"
  - "{given!r} no es una unidad convertible a {wanted}"
excel_rows:
  - "{path}: more rows than Excel's {most:,}; ask for fewer"
  - "{path}: hay más filas que las {most:,} que admite Excel; pida menos"
not_a_zone:
  - "{text!r} is not a time zone such as UTC, +01:00 or Europe/Madrid"
  - "{text!r} no es una zona horaria como UTC, +01:00 o Europe/Madrid"
unclear_zone:
  - cannot tell which time zone {text!r} means
  - no se sabe a qué zona horaria se refiere {text!r}
utc_and_local:
  - the title says UTC, and the header says local time
  - el título dice UTC y la cabecera dice hora local
two_zones:
  - "{one!r} and {other!r} name different time zones"
  - "{one!r} y {other!r} indican zonas horarias distintas"
sheet: ["sheet {name!r}", "hoja {name!r}"]
row: ["row {row}", "fila {row}"]
column: ["column {header!r}", "columna {header!r}"]
several_files:
  - "{file}: the archive holds several files; unpack the one that is meant"
  - "{file}: el fichero comprimido contiene varios ficheros; descomprima el que corresponda"
empty: ["{source}: the file is empty", "{source}: el fichero está vacío"]
not_a_table:
  - "{source}: this is not a table; save it as CSV or as an Excel workbook"
  - "{source}: no es una tabla; guárdelo como CSV o como libro de Excel"
partly_split:
  - "{place}: only some of its rows are whole in one column"
  - "{place}: solo algunas de sus filas están enteras en una columna"
open_quote:
  - >-
    {source}, line {line}: a cell runs on and on; look above it for a quotation mark that is never
    closed
  - >-
    {source}, línea {line}: hay una celda que no termina; busque más arriba unas comillas sin cerrar
form.text: [text, texto]
form.workbook: [workbook, libro de Excel]
form.web page: [web page, página web]
