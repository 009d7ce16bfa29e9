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
