# A pair of nodes.
first_of_pair: no había ningún nodo activo
node_lost: "el nodo {former} cayó, se bloqueó o quedó aislado"
node_stopped: "se detuvo el nodo {former}"
handed_over: "se pidió al nodo {former} que cediera el servicio"
plants_unreached: "el nodo {former} comunicaba con menos de la mitad de las instalaciones ({reached})"
resumed_alone: estaba activo en su última ejecución, y etcd no responde
took_over: "el nodo {node} está ahora activo: {reason}"
no_lease: este nodo no tiene la concesión (lease) de etcd, así que solo escribe órdenes recién recibidas
may_be_superseded: el otro nodo puede haber recibido una orden posterior; repita esta
unread_while_frozen: puede haber esperado mientras este nodo estaba bloqueado, y el otro puede haber tomado el relevo
etcd_silent: "etcd no tiene cuórum o no es accesible ({url}: {reason})"
log_unusable: "no se puede intercambiar el diario con etcd: {text:foreign}"
no_standby: no hay ningún nodo de reserva en marcha, o no llega a etcd
standby_behind: "el nodo {node} aún está poniendo al día el diario"
standby_faulty: "el nodo {node} tiene un fallo: {reason}"
sites_differ: "la configuración del nodo {node} difiere en {parts}"
node_unaccounted: "el nodo {node} no ha comunicado que dejó de dar servicio, así que se lee cada instalación antes de subir su potencia"
orders_taken_apart: "el nodo {node} recibió órdenes mientras estaba aislado: {adopted} quedan vigentes, y {superseded} no"
later_order_apart: "«{signal:@signal}» = {value:g}, que el nodo {node} recibió estando aislado, no queda vigente"
