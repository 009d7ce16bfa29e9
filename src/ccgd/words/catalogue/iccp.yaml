# The site
not_a_name:
- "{name!r} is not an ICCP name: it takes 1 to 32 letters without accents, digits, _ or $, and no digit first"
- "{name!r} no es un nombre ICCP: lleva de 1 a 32 letras sin tilde, cifras, _ o $, y no empieza por cifra"
not_a_table:
- "{name!r} cannot identify a bilateral table: it takes 1 to 32 ASCII characters"
- "{name!r} no puede identificar una tabla bilateral: lleva de 1 a 32 caracteres ASCII"
not_a_title:
- "{text!r} is not an AP title, such as 1.3.9999.1"
- "{text!r} no es un AP title, como 1.3.9999.1"
not_a_selector:
- "{text!r} is not a selector: give each octet as two hexadecimal digits, as in 00 01"
- "{text!r} no es un selector: escriba cada octeto con dos cifras hexadecimales, como 00 01"
not_a_template:
- "{text!r} is not a template: it takes {{address}}, {{address:06}}, {{owner}} or {{signal}}, with letters, digits, _ or $"
- "{text!r} no es una plantilla: lleva {{address}}, {{address:06}}, {{owner}} o {{signal}}, con letras, cifras, _ o $"
not_an_address:
- "{text!r} is not an address; `ccgd points` lists them"
- "{text!r} no es una dirección; `ccgd points` las enumera"
no_such_address:
- no point has this address; `ccgd points` lists them
- ningún punto tiene esta dirección; `ccgd points` las enumera
table_needs_remote_domain:
- "`require_table` needs `remote_domain`, the domain in which the centre shows its table"
- "`require_table` necesita `remote_domain`, el dominio en el que el centro muestra su tabla"
needs_remote_domain:
- "give remote_domain, the domain of the centre's points, or else orders: devices"
- "indique remote_domain, el dominio de los puntos del centro, o bien orders: devices"
name_taken:
- "the name {name} is also that of {other}"
- "el nombre {name} es también el de {other}"
name_reserved:
- "TASE.2 keeps the name {name} for itself"
- "TASE.2 se reserva el nombre {name}"
device_name_long:
- "{name} has more than {most} characters, which leaves no room for the _SBO of its select"
- "{name} tiene más de {most} caracteres, y no deja sitio para el _SBO de su selección"
not_a_state:
- "{type} can hold only on or off; give a Real or Discrete type"
- "{type} solo admite abierto o cerrado; indique un tipo Real o Discrete"
one_link:
- give one of iec104, modbus and iccp
- indique uno de iec104, modbus e iccp

# Lists of names
needs_a_site:
- "{path}: lists ICCP names, which belong to a site's centres; add --into SITE"
- "{path}: enumera nombres ICCP, que son de los centros de una configuración; añada --into CONFIG"
no_iccp_centre:
- "{path}: none of its centres has `iccp`, so none can take these names"
- "{path}: ninguno de sus centros tiene `iccp`, así que ninguno puede tomar estos nombres"
which_point:
- give the point's address, or its plant and signal
- indique la dirección del punto, o su instalación y su señal
other_address:
- "that plant's signal is at {address}"
- "esa señal de esa instalación está en {address}"
named_twice:
- "row {row} gives this point another name or type"
- "la fila {row} da a este punto otro nombre o tipo"
would_rename:
- "the site has it as {old}; add --update to let the list change it"
- "en la configuración es {old}; añada --update para que la lista lo cambie"
nothing_written:
- "Mistakes: {count}. Nothing was written."
- "Errores: {count}. No se ha escrito nada."
imported:
- "ICCP names read: {read}. Points changed: {changed}. Points that the list leaves out: {left}."
- "Nombres ICCP leídos: {read}. Puntos cambiados: {changed}. Puntos que la lista no incluye: {left}."

demo:
- The centres are linked by ICCP, and give their orders as points.
- Los centros están enlazados por ICCP, y dan sus órdenes como puntos.

# `ccgd status` and `ccgd doctor`
status_columns:
- Centre|ICCP line|Transfer sets|Subscribed|Polled|Lacking|Detail
- Centro|Línea ICCP|Transfer sets|Suscritos|Sondeados|Faltan|Detalle
not_associated: ["no association: {cause}", "sin asociación: {cause}"]
check_link:
- Check the line, and compare `table`, the domains, `local` and `remote` with the operator's. `ccgd events --kind peer_turned_away` shows who was refused, and why.
- Revise la línea, y compare `table`, los dominios, `local` y `remote` con los del OS. `ccgd events --kind peer_turned_away` muestra a quién se rechazó, y por qué.
line_up:
- "{detail}; transfer sets running for it: {count}"
- "{detail}; transfer sets en marcha hacia él: {count}"
require_table:
- A wrong table would go unnoticed. If the centre is also a TASE.2 server, set `require_table`. If it is only a client, set `allow` or `tls`, and remove `remote_domain`.
- Una tabla equivocada pasaría inadvertida. Si el centro es también servidor TASE.2, ponga `require_table`. Si solo es cliente, ponga `allow` o `tls`, y quite `remote_domain`.
lacking:
- "it lacks {count} of the {total} points that carry orders, such as {first}"
- "le faltan {count} de los {total} puntos que llevan órdenes, como {first}"
hand_over:
- No order can come through those. Hand `ccgd points` to the operator, or take in its names with `ccgd import`.
- Por ellos no puede llegar ninguna orden. Entregue `ccgd points` al OS, o cargue sus nombres con `ccgd import`.
polled:
- "it will not report {count} of its points, so they are read every second"
- "no acepta enviar {count} de sus puntos, así que se leen cada segundo"
disbelieved:
- "{peer} is not believed where it has always shown 0 and another line showed an order; points: {count}"
- "no se cree a {peer} donde siempre ha mostrado 0 y otra línea mostró una orden; puntos: {count}"
ask_about_line:
- Ask the operator whether that line leads to a standby server. To be believed, it must show each point at another value, or associate anew as the only line.
- Pregunte al OS si esa línea lleva a un servidor de reserva. Para que se le crea, debe mostrar cada punto con otro valor, o asociarse de nuevo como única línea.
ask_for_sets:
- Ask the operator for more data sets and transfer sets, or change `data_set_size`.
- Pida al OS más data sets y transfer sets, o cambie `data_set_size`.
