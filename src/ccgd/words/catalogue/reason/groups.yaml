member_loses_order: "{plant} pierde «{signal:@signal}» = {value:g}, al salir de {group}"
shares_kept: "{group} deja sin usar {unused_mw:g} MW de su limitación de {limit_mw:g} MW, porque solo una orden sube la parte de un miembro: pida al OS que repita la limitación"
gains_member_in_test: "incorpora {plant} durante una prueba"
group_activated: "{group} tiene una activación, y no todos sus miembros están en modo de pruebas"
