last_member:
- "Every member had it. The last was {place}: {cause}"
- "Llegó a todos los miembros. El último fue {place}: {cause}"
status_headers:
- "Group|Members linked|P (MW)|Q (Mvar)|Standing orders|Waiting for"
- "Agrupación|Miembros con enlace|P (MW)|Q (Mvar)|Órdenes vigentes|Falta"
unit_headers:
- "Programming unit|P (MW)|Consigna"
- "Unidad de programación|P (MW)|Consigna"
linked: ["{up} of {all}", "{up} de {all}"]
no_sum:
- "{plant} does not measure {measurement}, so that sum will always be bad"
- "{plant} no mide {measurement}, así que esa suma será siempre mala"
unit_without_p:
- "address {address} is not free, so the centres do not see the unit's P; give it one with `addresses: {{p: ADDRESS}}`"
- "la dirección {address} no está libre, así que los centros no ven la P de la unidad; dele una con `addresses: {{p: DIRECCIÓN}}`"
summary:
- "Group {name}: members: {count}, maximum power: {mw:g} MW"
- "Agrupación {name}: miembros: {count}, potencia máxima: {mw:g} MW"
inherits:
- "Ordered: {plant} gets {signal} = {value:g} from {group}"
- "Se ordena: {plant} recibe «{signal:@signal}» = {value:g} de {group}"
