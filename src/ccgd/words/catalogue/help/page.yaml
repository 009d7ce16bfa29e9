# The frame of `--help`, and the options that mean the same in every command.
usage: ["Usage: {command}", "Uso: {command}"]
a_command: [COMMAND, COMANDO]
some_options: ["[OPTIONS]", "[OPCIONES]"]
one_of: ["One of: {choices}.", "Valores: {choices}."]
repeatable: [May be repeated., Se puede repetir.]
default: ["By default, {value}.", "Por defecto, {value}."]
heading:
  begin: [Set up, Puesta en marcha]
  operate: [Operate, Operación]
  diagnose: [Diagnose, Diagnóstico]
  prove: ["Tests, checks and audits", "Pruebas, comprobaciones y auditorías"]
  record: [The journal, El diario]
  practise: [Simulate, Simulación]
  commands: [Commands, Comandos]
  arguments: [Arguments, Argumentos]
  options: [Options, Opciones]
  data: [Data, Datos]
  reading: [Reading the file, Lectura del fichero]
  results: [Results, Resultados]
  bastidor: [The bastidor's record, El registro del bastidor]
value:
  ALARM: [ALARM, ALARMA]
  CHOICE: [CHOICE, VALOR]
  DATE: [DATE, FECHA]
  DIR: [DIR, CARPETA]
  FILE: [FILE, FICHERO]
  KEY: [KEY, CLAVE]
  KIND: [KIND, TIPO]
  LIST: [LIST, LISTA]
  MINUTES: [MINUTES, MINUTOS]
  MONTH: [MONTH, MES]
  NAME: [NAME, NOMBRE]
  "NAME=FILE": [NAME=FILE, NOMBRE=FICHERO]
  "NAME=TAG": [NAME=TAG, NOMBRE=ETIQUETA]
  "NAME=VALUE": [NAME=VALUE, NOMBRE=VALOR]
  PERCENT: [PERCENT, PORCENTAJE]
  SITE: [SITE, CONFIG]
  TEXT: [TEXT, TEXTO]
  TIME: [TIME, FECHA]
  ZONE: [ZONE, ZONA]
any:
  SITE:
    - The site file. It may be left out where CCGD_SITE names it.
    - El fichero de configuración. Se puede omitir si lo indica CCGD_SITE.
  --help: [Show this help., Muestra esta ayuda.]
  --lang:
    - The language. Without it, messages follow the locale, and reports are in Spanish.
    - El idioma. Si no se indica, los mensajes van en el del sistema y los informes en español.
  --version: [Print the version., Muestra la versión.]
  --install-completion:
    - Have this shell complete commands and options with Tab.
    - Hace que este intérprete complete comandos y opciones con el tabulador.
  --show-completion:
    - Print the script that does that, to install it yourself.
    - Muestra el script que lo hace, para instalarlo a mano.
  --by: ["Your name, for the journal.", "Su nombre, para el diario."]
  --plant: [The plant's name., El nombre de la instalación.]
  --unit: [The programming unit's name., El nombre de la unidad de programación.]
  --from:
    - Such as '31/03/2026 14:05', 2026-03-31 or 2026-03, in Madrid's time.
    - Por ejemplo, '31/03/2026 14:05', 2026-03-31 o 2026-03, en hora peninsular.
  --to: ["Up to this time, which is not included.", "Hasta este momento, sin incluirlo."]
  --month:
    - A whole month, such as 2026-12, in place of --from and --to.
    - Un mes entero, como 2026-12, en lugar de --from y --to.
  --format: [The form of what is printed., El formato de lo que se muestra.]
  --format of --out:
    - The form of the result. Without it, the name of --out decides, or else it is a table.
    - El formato del resultado. Si no se indica, lo decide el nombre de --out, o bien es una tabla.
  --out: [Write the result to this file., Escribe el resultado en este fichero.]
  --force: [Replace a file that exists., Sustituye un fichero que ya exista.]
  --decimal:
    - Its decimal mark, if 1.234 is unclear.
    - Su separador decimal, si 1.234 es ambiguo.
  --dates: ["Their order, if 01/02 is unclear.", "El orden de sus fechas, si 01/02 es ambiguo."]
  --time-zone:
    - Such as UTC or +01:00, if it states none.
    - Por ejemplo, UTC o +01:00, si no indica ninguna.
  --column:
    - Which header or tag holds what, as in p=PV1.ActivePower.
    - Qué cabecera o etiqueta contiene cada dato, como en p=PV1.ActivePower.
  --stamps:
    - Which end of a period its time marks.
    - Si su hora marca el comienzo o el final de cada periodo.
  --mapping:
    - These options, as the site's `mappings` saves them.
    - Estas opciones, tal como están guardadas en `mappings`.
  --samples:
    - CSV, Excel or ZIP. Without it, the gateway's own record is checked.
    - CSV, Excel o ZIP. Si no se indica, se comprueba el registro de la pasarela.
  --prices:
    - A price file of OMIE or ESIOS, or a folder of them.
    - Un fichero de precios de OMIE o de ESIOS, o una carpeta con varios.
  --hold:
    - The file records changes only, and a value holds for up to this long.
    - El fichero solo registra cambios, y un valor se mantiene este tiempo como máximo.
  --commitments:
    - Allocations, as `ccgd market` writes them.
    - Las asignaciones, como las escribe `ccgd market`.
  --schedule: [Programmes in a file of their own., "Los programas, en un fichero aparte."]
  --current-settings:
    - Judge all of the gateway's record by today's ratings and terms.
    - Valida todo el registro de la pasarela con las potencias y condiciones de hoy.
  --bastidor:
    - The extract of a gateway at the plant, or a recorder's CSV, Excel or COMTRADE.
    - El extracto de una pasarela de la instalación, o el CSV, Excel o COMTRADE de un registrador.
  --bastidor-plant: [The plant's name in that file., El nombre de la instalación en ese fichero.]
  --bastidor-gps-ms:
    - Declare that the recorder's or the echoes' clock follows GPS to within this.
    - Declara que el reloj del registrador, o el de los ecos, sigue al GPS con este error máximo.
  --service: [Only this service., Solo este servicio.]
