# `ccgd archive`, and what can be wrong with its files.
contents:
  - "events {first} to {last}, from {min_us} to {max_us}"
  - "eventos {first} a {last}, del {min_us} al {max_us}"
absent:
  - "{path}: this archive is not there ({contents}); put it back, or a link to it, under that name"
  - >-
    {path}: falta este archivo ({contents}); vuelva a ponerlo con ese nombre, o ponga un enlace a él
manifest_edited:
  - an archive's manifest was edited, and does not match its signature
  - se ha modificado el manifiesto de un archivo, y no coincide con su firma
list_edited:
  - the list of archives was edited, from event {seq} on
  - se ha modificado la lista de archivos, a partir del evento {seq}
another: ["this is another archive, {name}", "este es otro archivo, {name}"]
edited:
  - the archive was edited or cut short, or is not one of `ccgd archive`
  - el archivo se ha modificado o truncado, o no es de `ccgd archive`
under_way:
  - "{data}: another `ccgd archive` is at work on this folder"
  - "{data}: hay otro `ccgd archive` trabajando en esta carpeta"
not_freed:
  - "{path}: cannot be written ({error}). Nothing is lost; repeat the command."
  - "{path}: no se puede escribir ({error}). No se ha perdido nada; repita el comando."
not_listed:
  - "{path}: the journal changed meanwhile, and keeps these events; repeat the command"
  - "{path}: el diario ha cambiado entretanto, y conserva estos eventos; repita el comando"
gateway_busy:
  - >-
    {path}: the gateway has not freed the space yet, and will once it has a pause. Nothing is lost;
    repeat the command to see it done.
  - >-
    {path}: la pasarela aún no ha liberado el espacio; lo hará en cuanto tenga una pausa. No se ha
    perdido nada; repita el comando para comprobarlo.
same_size:
  - >-
    {path} is from an earlier release: it reuses the space that is freed, but keeps its size until
    this command is repeated with the gateway stopped and room for a copy.
  - >-
    {path} es de una versión anterior: reutiliza el espacio liberado, pero conserva su tamaño hasta
    que se repita este comando con la pasarela parada y sitio para una copia.
needs_end:
  - say up to when, with --to or --month
  - indique hasta cuándo, con --to o --month
not_over:
  - "the period is not over: it ends at {end_us}"
  - "el periodo no ha terminado: acaba el {end_us}"
nothing:
  - There is nothing more to archive before {end_us}.
  - No queda nada que archivar antes del {end_us}.
would:
  - Events {first} to {last} would be archived. Nothing was changed.
  - Se archivarían los eventos {first} a {last}. No se ha cambiado nada.
written: ["{path}: {contents}; {mb:,.2f} MB.", "{path}: {contents}; {mb:,.2f} MB."]
freed:
  - "{path} held {before:,.2f} MB, and now holds {after:,.2f} MB."
  - "{path} contenía {before:,.2f} MB, y ahora contiene {after:,.2f} MB."
waiting:
  - "Events of the period that stay for now, since a restart needs them: {count}."
  - "Eventos del periodo que se quedan por ahora, porque los necesita un arranque: {count}."
intact: ["{path}: intact, {contents}.", "{path}: íntegro, {contents}."]
belongs_as:
  - A journal looks for it as {name}.
  - El diario lo busca con el nombre {name}.
partly:
  - "{path}: not shown whole. {count} events are intact, and {absent} could not be checked."
  - "{path}: no demostrado entero. {count} eventos están íntegros, y {absent} no se han podido comprobar."
