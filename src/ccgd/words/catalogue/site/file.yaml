# Mistakes in the text of a site file.
too_large:
  - is over the limit of {most:,} values, with its anchors written out
  - supera el límite de {most:,} valores, contando cada uso de sus anclas
tag: [text that starts with '!' must be quoted, un texto que empieza por '!' debe ir entre comillas]
no_value: [has no value, no tiene valor]
thousands:
  - "{text} has a thousands separator; write {digits}"
  - "{text} tiene separador de miles; escriba {digits}"
decimal_comma:
  - "{text} has a decimal comma; write {meant}"
  - "{text} tiene coma decimal; escriba {meant}"
key_not_text: [a key must be plain text, una clave debe ser texto simple]
duplicate_key:
  - duplicate key {key}, first on line {first}
  - la clave {key} está repetida; aparece primero en la línea {first}
merge:
  - "'<<' takes an anchor's name, as in <<: *name"
  - "'<<' lleva el nombre de un ancla, como en <<: *nombre"
space_after_colon:
  - put a space after the colon of {key}
  - ponga un espacio tras los dos puntos de {key}
key_without_value: [a key has no value, hay una clave sin valor]
secret_keys:
  - a secret is never written in the site; its keys are file and env
  - un secreto nunca se escribe en la configuración; sus claves son file y env
folder_is_file:
  - "{folder}: is a file; give a folder to write site.yaml in"
  - "{folder}: es un fichero; indique una carpeta en la que escribir site.yaml"
exists:
  - "{path}: already exists, and was left as it is"
  - "{path}: ya existe, y se ha dejado como estaba"
empty: [is empty, está vacío]
not_a_site: [is not a site, no es una configuración]
has_keys:
  - "{path}:1: {what}; a site has keys such as name, centres and plants"
  - "{path}:1: {what}; una configuración tiene claves como name, centres y plants"
newer:
  - format {version} is newer than this program, which reads {ours}
  - el formato {version} es más reciente que este programa, que lee el {ours}
upgrade: ["{cause}; upgrade ccgd", "{cause}; actualice ccgd"]
mistakes: ["{count} mistakes in {path}", "{count} errores en {path}"]
other_line: [" (line {line})", " (línea {line})"]
line: ["{path}:{line}: {rank}{where}{cause}{there}", "{path}:{line}: {rank}{where}{cause}{there}"]
warning: ["warning: ", "aviso: "]
too_deep:
  - is nested over the limit of {most} levels
  - supera el límite de {most} niveles de anidamiento
no_such_file:
  - "{path}: no such file; `ccgd init DIR` writes a site"
  - "{path}: no existe el fichero; `ccgd init CARPETA` crea una configuración"
is_folder:
  - "{path}: is a folder; give a file, such as {path}/site.yaml"
  - "{path}: es una carpeta; indique un fichero, como {path}/site.yaml"
too_big:
  - "{path}: is over the limit of {mb} MB for a site"
  - "{path}: supera el límite de {mb} MB para una configuración"
control_character:
  - "{source}:{line}: control character {code}; a site is plain YAML text"
  - "{source}:{line}: carácter de control {code}; una configuración es texto YAML simple"
at_line: ["{source}:{line}: {cause}", "{source}:{line}: {cause}"]
tab: [a tab, un tabulador]
no_break_space: [a no-break space, un espacio de no separación]
spaced_with:
  - spaced with {what}; YAML needs plain spaces
  - separado con {what}; YAML necesita espacios normales
invalid: ["not valid YAML: {problem:foreign}{advice}", "YAML no válido: {problem:foreign}{advice}"]
invalid_by_line:
  - "not valid YAML: {problem:foreign} by line {noticed}{advice}"
  - "YAML no válido: {problem:foreign} al llegar a la línea {noticed}{advice}"
advice.indent_or_quote:
  - "check the indentation, and quote text that contains ': '"
  - "revise la sangría, y ponga entre comillas el texto que contenga ': '"
advice.quote_sign:
  - quote text that starts with a sign, as in "%"
  - ponga entre comillas el texto que empiece por un signo, como en "%"
advice.open_brace:
  - a '{{' is not closed, or a comma is missing
  - hay una '{{' sin cerrar, o falta una coma
advice.open_bracket:
  - a '[' is not closed, or a comma is missing
  - hay un '[' sin cerrar, o falta una coma
advice.indent: [check the indentation, revise la sangría]
advice.colon:
  - a key needs a colon and then a space
  - una clave necesita dos puntos y después un espacio
advice.open_quote: [a quotation mark is not closed, hay unas comillas sin cerrar]
advice.windows_path:
  - write a Windows path in single quotes
  - escriba las rutas de Windows entre comillas simples
advice.anchor:
  - an anchor (&name) must come before its use (*name)
  - un ancla (&nombre) debe ir antes de su uso (*nombre)
advice.one_document:
  - a site is one document, so remove the '---'
  - "una configuración es un solo documento: quite los '---'"
advice.depth:
  - it is nested over the limit of {most} levels
  - supera el límite de {most} niveles de anidamiento
