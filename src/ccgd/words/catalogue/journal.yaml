# What can be wrong with the journal, the history and their copies.
inside_data:
  - "{target}: lies inside the data folder; choose another place"
  - "{target}: está dentro de la carpeta de datos; elija otro lugar"
target_exists:
  - "{target}: already exists; name a new or empty folder"
  - "{target}: ya existe; indique una carpeta nueva o vacía"
copy_unwritable: ["{copy}: cannot be written ({error})", "{copy}: no se puede escribir ({error})"]
out_of_place: ["event {seq} is out of place", "el evento {seq} está fuera de su sitio"]
edited:
  - "event {seq} was edited or moved: it does not match its hash"
  - "el evento {seq} se ha modificado o movido: no coincide con su hash"
missing: ["event {first} is missing", "falta el evento {first}"]
missing_several:
  - event {first} is missing, and so are those up to {last}
  - faltan los eventos {first} a {last}
unreadable_event: ["event {seq} cannot be read", "no se puede leer el evento {seq}"]
newer_version:
  - "{path}: has version {found}, from a newer ccgd-gateway; upgrade"
  - "{path}: tiene la versión {found}, de un ccgd-gateway más reciente; actualícelo"
not_a_checkpoint:
  - "{path}: not a checkpoint, or not a whole one; see `ccgd checkpoint`"
  - "{path}: no es un punto de control, o no está completo; vea `ccgd checkpoint`"
checkpoint_edited:
  - "{path}: the checkpoint was edited: it does not match its signature"
  - "{path}: el punto de control se ha modificado: no coincide con su firma"
empty: [the file is empty, el fichero está vacío]
damaged_at: ["{path}: the file is damaged ({error})", "{path}: el fichero está dañado ({error})"]
unreadable: ["{path}: cannot be read ({error})", "{path}: no se puede leer ({error})"]
not_utf8: ["{text!r} is not UTF-8 text", "{text!r} no es texto UTF-8"]
newer_format:
  - "{path}: has format {version}, from a newer ccgd-gateway; upgrade"
  - "{path}: tiene el formato {version}, de un ccgd-gateway más reciente; actualícelo"
foreign_file: [the file was not written by ccgd, el fichero no lo ha escrito ccgd]
other_key:
  - "{data}: the journal's last signature is not by this site's key"
  - "{data}: la última firma del diario no es de la clave de esta configuración"
signature_edited:
  - the signature at event {seq} was edited
  - se ha modificado la firma del evento {seq}
not_an_extract:
  - "{path}: not a journal extract; `ccgd export` writes one"
  - "{path}: no es un extracto del diario; `ccgd export` genera uno"
lines_added: [lines were added after the signature, se han añadido líneas después de la firma]
at_line: ["{path}, line {number}: {error}", "{path}, línea {number}: {error}"]
line_edited:
  - "{path}, line {number}: it was edited or cut short"
  - "{path}, línea {number}: se ha modificado o truncado"
extract_cut:
  - "{path}: the extract was cut short: it has no signature"
  - "{path}: el extracto está truncado: no tiene firma"
header_edited: [the header was edited, se ha modificado la cabecera]
signature_mismatch:
  - "the signature does not match: lines were edited, added or removed"
  - "la firma no coincide: se han modificado, añadido o quitado líneas"
exists: ["{path}: already exists; choose another name", "{path}: ya existe; elija otro nombre"]
disk_low: ["under {mb:g} MB of the disk is free", "quedan menos de {mb:g} MB libres en el disco"]
not_a_private_key:
  - >-
    {path}: not an Ed25519 private key in PEM without a password; `openssl genpkey -algorithm
    ed25519` makes one
  - >-
    {path}: no es una clave privada Ed25519 en PEM y sin contraseña; `openssl genpkey -algorithm
    ed25519` genera una
not_a_fingerprint:
  - "{text}: neither a file nor a fingerprint of 32 hexadecimal digits"
  - "{text}: no es ni un fichero ni una huella de 32 cifras hexadecimales"
not_a_public_key:
  - "{text}: not an Ed25519 public key in PEM, such as {public_key}"
  - "{text}: no es una clave pública Ed25519 en PEM, como {public_key}"
no_data_folder:
  - "{data}: cannot be the data folder ({cause:foreign})"
  - "{data}: no puede ser la carpeta de datos ({cause:foreign})"
already_running:
  - "{data}: another gateway (pid {holder}) is already running on this data folder"
  - "{data}: ya hay otra pasarela (pid {holder}) en marcha con esta carpeta de datos"
cannot_lock:
  - "{data}: cannot be locked ({cause:foreign}); use a local disk"
  - "{data}: no se puede bloquear ({cause:foreign}); use un disco local"
no_journal:
  - "{path}: there is no journal; `ccgd run` starts one"
  - "{path}: no hay diario; `ccgd run` crea uno"
gone: [the file is gone, el fichero ha desaparecido]
backup_is_data:
  - "{backup}: is the data folder, or holds it; name a backup"
  - "{backup}: es la carpeta de datos, o la contiene; indique una copia de seguridad"
day_not_recorded:
  - "{error}; that day counts as not recorded"
  - "{error}; ese día cuenta como no registrado"
damaged: ["the file is damaged ({cause:foreign})", "el fichero está dañado ({cause:foreign})"]
removed:
  - the file was removed or replaced; restart the gateway
  - el fichero se ha borrado o sustituido; reinicie la pasarela
no_events: [it holds no events, no contiene eventos]
last_signature_edited:
  - its last signature was edited or removed
  - su última firma se ha modificado o borrado
rewritten:
  - >-
    event {seq} does not match {name:foreign}: it or an earlier one was rewritten, or this is
    another journal
  - >-
    el evento {seq} no coincide con {name:foreign}: se ha reescrito ese u otro anterior, o este es
    otro diario
tail_cut: ["the tail was cut: {missing}", "se ha cortado el final: {missing}"]
chain_rewritten:
  - >-
    the chain was rewritten between event {first} and event {last}: it does not match the signature
    there
  - >-
    se ha reescrito la cadena entre los eventos {first} y {last}: no coincide con la firma de ese
    punto
snapshot_edited:
  - the snapshot at event {seq} was edited
  - se ha modificado la instantánea del evento {seq}
index_edited:
  - the search index from event {first} on was edited
  - se ha modificado el índice de búsqueda a partir del evento {first}
