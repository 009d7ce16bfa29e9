# Mistakes in a command's line.
mistake: ["{command}: {cause}. {hint}", "{command}: {cause}. {hint}"]
see_help: ["See `{command} -h`.", "Consulte `{command} -h`."]
did_you_mean: ["Did you mean {name}?", "¿Quería decir {name}?"]
no_command: ["there is no command {name!r}", "no existe el comando {name!r}"]
no_option: ["there is no option {name!r}", "no existe la opción {name!r}"]
takes_no_value: ["{name} takes no value", "{name} no lleva valor"]
needs_value: ["{name} needs a value: {value}", "{name} necesita un valor: {value}"]
missing: ["{name} is missing", "falta {name}"]
missing_site:
  - "{name} is missing; name the site file, or set CCGD_SITE to it"
  - falta {name}; indique el fichero de configuración, o póngalo en CCGD_SITE
extra:
  - "{word!r} is one argument too many; a name with spaces goes in quotes"
  - sobra el argumento {word!r}; un nombre con espacios va entre comillas
not_both: ["give {one} or {other}, not both", "indique {one} o {other}, pero no ambas"]
one_of: ["give one of {options:and}", "indique una sola de estas opciones: {options:or}"]
needs: ["{option} needs {other}", "{option} necesita {other}"]
takes_one:
  - "{name} takes one value, and was given {values}"
  - "{name} admite un solo valor, y se le han dado {values}"
no_choice: ["{text!r} is not one of {choices}", "{text!r} no es válido; elija {choices:or}"]
not_a_number:
  - "{text!r} is not a number such as 1725 or 12.5"
  - "{text!r} no es un número como 1725 o 12,5"
not_whole: ["{text} is not a whole number", "{text} no es un número entero"]
too_small:
  - "{text} is below the least, which is {least}"
  - "{text} es menor que el mínimo, que es {least}"
too_large:
  - "{text} is above the most, which is {most}"
  - "{text} es mayor que el máximo, que es {most}"
above_zero: ["{option} must be more than zero", "{option} debe ser mayor que cero"]
thousands_or_decimals:
  - "{text} may be thousands or decimals: write {whole} or {text}0"
  - "{text} puede llevar miles o decimales: escriba {whole} o {text}0"
bad_time: ["cannot use the time {text!r}: {cause}", "no se puede usar la fecha {text!r}: {cause}"]
skipped_time:
  - "{text!r} does not exist in Madrid, whose clocks skip that hour"
  - "{text!r} no existe en hora peninsular: el cambio de hora se la salta"
repeated_time:
  - "{text!r} happens twice in Madrid; add +02:00 (summer time) or +01:00 (winter time)"
  - "{text!r} se repite en hora peninsular; añada +02:00 (verano) o +01:00 (invierno)"
empty_period:
  - "--to {end} is not after --from {start}; a date alone means the start of that day, and --month takes a whole month"
  - "--to {end} no es posterior a --from {start}; una fecha sola indica el comienzo de ese día, y --month toma un mes entero"
exists:
  - "{path}: already exists; add --force to replace it"
  - "{path}: ya existe; añada --force para sustituirlo"
no_folder: ["{path}: there is no folder {folder}", "{path}: no existe la carpeta {folder}"]
name_or_format:
  - "{path}: name it {suffixes}, or give --format"
  - "{path}: póngale la extensión {suffixes:or}, o indique --format"
bad_column:
  - "--column {text}: write NAME=TAG, as in p=PV1.ActivePower"
  - "--column {text}: escriba NOMBRE=ETIQUETA, como en p=PV1.ActivePower"
column_twice: ["--column: {name} is given twice", "--column: {name} aparece dos veces"]
