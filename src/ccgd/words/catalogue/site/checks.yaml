# Mistakes and warnings that span several keys of a site.
address_overlaps:
  - "{signal} at address {address} overlaps {other}"
  - "{signal} en la dirección {address} se solapa con {other}"
signal_of: ["{signal} of {owner}", "{signal} de {owner}"]
address_out_of_range:
  - puts {signal} at {address}; addresses go from 1 to {last}
  - sitúa {signal} en {address}; las direcciones van de 1 a {last}
signal_of_another_service:
  - "{name} belongs to the {service} service, which this plant does not have"
  - "{name} es del servicio {service}, que esta instalación no tiene"
duplicate_name: ["duplicate name {name}", "el nombre {name} está repetido"]
pps_member: [a member of a PPS, un miembro de un PPS]
pps_meter: [the meter of a PPS, el equipo de medida de un PPS]
already_in: ["{name} is already in {holder}", "{name} ya está en {holder}"]
lacks_service:
  - "{name} does not have the {service} service"
  - "{name} no tiene el servicio {service}"
role_missing:
  - "is missing, and several centres need it, as in role: {{claim: 1, following: 2}}"
  - "falta, y hace falta cuando hay varios centros; por ejemplo, role: {{claim: 1, following: 2}}"
centre_named: ["centre {name}", "el centro {name}"]
beyond_loopback:
  - "{host} is beyond loopback, so anyone could give orders"
  - "{host} no es una dirección local (loopback), así que cualquiera podría dar órdenes"
allow_or_tls:
  - list the centre's addresses in allow, or give tls
  - indique en allow las direcciones del centro, o configure tls
the_console: [the console, la consola]
port_in_use: ["port {port} is already used by {other}", "el puerto {port} ya lo usa {other}"]
first_address_of:
  - is the first address of {name}; give both the same order
  - es la primera dirección de {name}; póngalas en el mismo orden en ambas
other_protocol:
  - "{name} is reached at the same host and port by another protocol"
  - a {name} se accede por el mismo host y puerto con otro protocolo
differs_on_connection:
  - differs from that of {name}, which shares this connection
  - difiere del valor de {name}, que comparte esta conexión
clashes_on_device:
  - >-
    has the same connection and {key} as {other}, and its {name} clashes with that plant's {theirs}
    at {cell:foreign}
  - >-
    tiene la misma conexión y el mismo {key} que {other}, y su {name} coincide con {theirs} de esa
    instalación en {cell:foreign}
bounds_reversed: [the lower bound comes first, el límite inferior va primero]
needs_signal:
  - "{who} needs the signal {signal}, which profile {profile} does not map"
  - "{who} necesita la señal {signal}, que no está en el perfil {profile}"
profile_of_other_protocol:
  - profile {profile} is for {other}, and this link is {reached}
  - el perfil {profile} es para {other}, y este enlace es {reached}
listed_twice: ["{service} is listed twice", "{service} figura dos veces"]
cannot_carry:
  - "profile {profile} cannot carry {service}: it needs {carriers}"
  - "el perfil {profile} no sirve para {service}: necesita {carriers}"
kv_for_service:
  - is missing, and the voltage service needs it
  - falta, y el servicio de control de tensión la necesita
kv_for_profile:
  - is missing, and the profile gives voltage as a share of it
  - falta, y el perfil da la tensión como una fracción de ella
target_above_maximum:
  - "{highest_mw:g} MW is above max_power_mw, {max_power_mw:g} MW"
  - "{highest_mw:g} MW supera max_power_mw, {max_power_mw:g} MW"
cups_checksum:
  - "{code} is not a valid CUPS: its control letters do not match its digits"
  - "{code} no es un CUPS válido: sus letras de control no corresponden a sus cifras"
cups_form:
  - ES, 16 digits, 2 control letters and perhaps a digit and a letter
  - ES, 16 cifras, 2 letras de control y, a veces, una cifra y una letra
cups_malformed:
  - "{code} is not a valid CUPS, which is {form}"
  - "{code} no es un CUPS válido, que se compone de {form}"
choose_unit: ["choose from {units}", "elija entre {units}"]
has_no_unit: [it has no unit, no tiene unidad]
unit_does_not_fit:
  - "{unit} does not fit {name}; {advice}"
  - "{unit} no es una unidad válida para {name}; {advice}"
quantity_in_two_values:
  - "{name} is a quantity, which a {type} cannot hold"
  - "{name} es una magnitud, y no cabe en el tipo {type}"
read_only_table:
  - "{name} is written, and the {table} table is read-only"
  - "{name} se escribe, y la tabla {table} es de solo lectura"
use_table: ["{cause}; use {table}", "{cause}; use {table}"]
only_read: ["{name} is only read, so it has no {key}", "{name} solo se lee, así que no tiene {key}"]
mixed_protocols:
  - mixes Modbus registers ({registers}) with IEC 104 points ({points})
  - mezcla registros Modbus ({registers}) con puntos IEC 104 ({points})
overlaps_in_profile:
  - overlaps {other} at {cell:foreign}
  - se solapa con {other} en {cell:foreign}
impossible_mw:
  - "{mw:,.10g} MW is more than any plant; if that is in kW, write {meant}"
  - "{mw:,.10g} MW es más que cualquier instalación; si son kW, escriba {meant}"
impossible_kv:
  - "{kv:,.10g} kV is more than any grid; if that is in V, write {meant}"
  - "{kv:,.10g} kV es más que cualquier red; si son V, escriba {meant}"
unusual_mw:
  - "{mw:g} MW is an unusual size; check which of MW and kW it is in"
  - "{mw:g} MW es una potencia poco habitual; compruebe si está en MW o en kW"
unusual_kv:
  - "{kv:g} kV is an unusual voltage; check which of kV and V it is in"
  - "{kv:g} kV es una tensión poco habitual; compruebe si está en kV o en V"
more_like_it: ["{cause} (and {count} more like it)", "{cause} (y {count} más del mismo tipo)"]
no_plants: [there are no plants, no hay instalaciones]
profile_unused: [no plant uses it, ninguna instalación lo usa]
allows_any: [lets in any address, admite cualquier dirección]
check_with_probe:
  - check it with `ccgd probe` and the maker's manual
  - compruébelo con `ccgd probe` y con el manual del fabricante
unverified:
  - built-in profile {profile} is unverified; {advice}
  - el perfil incorporado {profile} no está verificado; {advice}
does_not_map:
  - profile {profile} does not map {signals}
  - el perfil {profile} no incluye {signals}
nothing_will_prove:
  - "{lacks}, so nothing will prove that the plant obeyed"
  - "{lacks}, así que nada demostrará que la instalación obedeció"
no_p_limit: ["profile {profile} has no p_limit", "el perfil {profile} no tiene p_limit"]
will_be_refused:
  - "{lacks}, so {signals} will be refused"
  - "{lacks}, así que se rechazarán las órdenes {signals}"
p_limit_too_small:
  - p_limit of profile {profile} cannot hold the plant's maximum power
  - en p_limit del perfil {profile} no cabe la potencia máxima de la instalación
check_type:
  - "{cause}; check its type, scale and unit"
  - "{cause}; compruebe su tipo, su escala y su unidad"
slow_polling:
  - readings this far apart may miss a breach, or not show a reduction made at the end of its {fast_s:g} s
  - con lecturas tan espaciadas puede pasar inadvertido un incumplimiento, o no demostrarse una reducción hecha al final de sus {fast_s:g} s
own_listener:
  - is where this gateway itself listens for {centre}
  - es donde esta misma pasarela escucha a {centre}
cups_shared: ["{cups} is also another plant's", "{cups} es también el de otra instalación"]
in_no_unit:
  - the plant is in no programming unit, so no SRAD consigna will reach it
  - >-
    la instalación no está en ninguna unidad de programación, así que no le llegará ninguna consigna
    del SRAD
assigned_too_much:
  - is more than the {total_mw:g} MW of its plants
  - supera los {total_mw:g} MW de sus instalaciones
no_file: ["there is no file {path}", "no existe el fichero {path}"]
with_advice: ["{cause}; {advice}", "{cause}; {advice}"]
a_ramp: [a ramp, una rampa]
named_as: ["{name}, {who},", "{name}, {who},"]
