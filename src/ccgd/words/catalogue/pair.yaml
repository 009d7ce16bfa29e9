# A pair of nodes.
bad_name:
  - a name cannot hold a slash or a control character, nor begin or end with a space
  - un nombre no puede llevar barras ni caracteres de control, ni empezar o acabar con un espacio
bad_url:
  - "must be a member's client URL, such as http://10.0.0.11:2379, with no user or path"
  - "debe ser la URL de cliente de un miembro, como http://10.0.0.11:2379, sin usuario ni ruta"
tls_mismatch:
  - "give https URLs with `tls`, or http URLs without it"
  - "indique direcciones https con `tls`, o direcciones http sin él"
twin:
  - "another gateway is running as node {node} of this pair; give each its own `cluster.node`"
  - "ya hay otra pasarela en marcha como nodo {node} de esta pareja; dé a cada una su `cluster.node`"
newer:
  - the other node is of a later release, which this one cannot follow; upgrade this one
  - el otro nodo es de una versión posterior, que este no puede seguir; actualice este
disk_low:
  - "under {mb:g} MB of the disk is free"
  - "quedan menos de {mb:g} MB libres en el disco"
ask_active:
  - "node {node} is on standby; do that on the active node, {active}"
  - "el nodo {node} está en reserva; hágalo en el nodo activo, {active}"
no_active:
  - "node {node} is on standby, and sees no active node; check etcd with `ccgd doctor`"
  - "el nodo {node} está en reserva y no ve ningún nodo activo; revise etcd con `ccgd doctor`"
not_a_pair:
  - "{site}: this gateway is not a node of a pair; it was started without `cluster`"
  - "{site}: esta pasarela no es un nodo de una pareja; se arrancó sin `cluster`"
no_etcd:
  - "nothing was changed, since etcd does not answer ({cause:foreign})"
  - "no se ha cambiado nada, porque etcd no responde ({cause:foreign})"
no_standby:
  - nothing was changed, since no standby is running
  - no se ha cambiado nada, porque no hay ningún nodo de reserva en marcha
standby_not_ready:
  - "nothing was changed, since the standby is not ready; `ccgd status` says why"
  - "no se ha cambiado nada, porque el nodo de reserva no está preparado; `ccgd status` dice por qué"
no_such_node:
  - "no node {node!r} is running; there is {nodes:and}"
  - "no hay ningún nodo {node!r} en marcha; hay: {nodes:and}"
not_moved:
  - "node {node} has not taken the work; `ccgd status` says which is active"
  - "el nodo {node} no ha asumido el servicio; `ccgd status` dice cuál está activo"
handed_over:
  - "Node {active} is now active, and {former} is on standby."
  - "El nodo {active} está ahora activo, y {former} en reserva."
already_active:
  - "Node {active} is already the active one."
  - "El nodo {active} ya es el activo."
not_unaccounted:
  - "no node {node!r} is unaccounted for"
  - "no hay ningún nodo {node!r} del que falten noticias"
still_running:
  - "node {node} is running, and will account for itself"
  - "el nodo {node} está en marcha, y dará cuenta por sí mismo"
confirmed_off:
  - "Node {node} now counts as switched off. Orders that were held back for it are carried out."
  - "El nodo {node} cuenta ya como apagado. Se ejecutan las órdenes retenidas por su causa."
status_active:
  - "Pair {name}: this node, {node}, is ACTIVE"
  - "Pareja {name}: este nodo, {node}, está ACTIVO"
status_standby:
  - "Pair {name}: this node, {node}, is on STANDBY, in touch with no plant or centre"
  - "Pareja {name}: este nodo, {node}, está en RESERVA, sin contacto con instalaciones ni centros"
status_no_etcd:
  - etcd DOES NOT ANSWER, so nothing is known of the other node
  - etcd NO RESPONDE, así que no se sabe nada del otro nodo
status_behind:
  - "It is catching up with the journal, which has {seq} events"
  - "Está poniendo al día el diario, que tiene {seq} eventos"
other_active:
  - "Node {node}: active, version {version}"
  - "Nodo {node}: activo, versión {version}"
other_standby:
  - "Node {node}: on standby and up to date, version {version}"
  - "Nodo {node}: en reserva y al día, versión {version}"
other_catching_up:
  - "Node {node}: on standby, CATCHING UP, version {version}"
  - "Nodo {node}: en reserva, PONIÉNDOSE AL DÍA, versión {version}"
other_differs:
  - "The site of node {node} DIFFERS in {parts:and}"
  - "La configuración del nodo {node} DIFIERE en {parts:and}"
other_none: [The other node is NOT RUNNING, El otro nodo NO ESTÁ EN MARCHA]
doctor.pair: [pair, pareja]
doctor.member: ["{url} answers: version {version}, {mb:.0f} MB", "{url} responde: versión {version}, {mb:.0f} MB"]
doctor.member_mute: ["{url} does not answer: {cause}", "{url} no responde: {cause}"]
doctor.member_faulty: ["{url} reports {errors}", "{url} informa de {errors}"]
doctor.check_member:
  - Check that member's log, its client URL, and the certificates on both sides.
  - Revise el log de ese miembro, su URL de cliente y los certificados de ambos lados.
doctor.no_quorum: ["it cannot be read or written: {cause}", "no se puede leer ni escribir: {cause}"]
doctor.start_members:
  - At least two of the three members must run and reach each other.
  - Al menos dos de los tres miembros deben estar en marcha y comunicarse entre sí.
doctor.no_tls:
  - whoever reaches etcd can read and forge the journal
  - quien llegue a etcd puede leer y falsear el diario
doctor.give_tls: ["Use https URLs, with `cluster.tls`.", "Use direcciones https, con `cluster.tls`."]
doctor.few_members: ["the site lists only {count} of its members", "la configuración solo indica {count} de sus miembros"]
doctor.list_three:
  - "Run three members on three machines, and list them all in `cluster.etcd`."
  - "Ponga tres miembros en tres máquinas, e indíquelos todos en `cluster.etcd`."
doctor.long_lease:
  - "it grants {granted} s for a lease of {asked} s, so a takeover may take over 4 s"
  - "da {granted} s a una concesión (lease) de {asked} s, así que un relevo puede tardar más de 4 s"
doctor.set_timeouts:
  - "Give every member `--heartbeat-interval 50 --election-timeout 500`."
  - "Arranque cada miembro con `--heartbeat-interval 50 --election-timeout 500`."
doctor.active: ["node {node} is active", "el nodo {node} está activo"]
doctor.users:
  - "users are not copied between the nodes, so check that the other has {names:and} too"
  - "los usuarios no se copian entre los nodos; compruebe que el otro tiene también a {names:and}"
doctor.no_users:
  - this node has no users, and the other's are not copied, so nobody can log in here after a takeover
  - este nodo no tiene usuarios, y los del otro no se copian, así que nadie podrá iniciar sesión aquí tras un relevo
doctor.users_unread:
  - "this node's users cannot be read: {cause}"
  - "no se pueden leer los usuarios de este nodo: {cause}"
doctor.copy_users:
  - "Run `ccgd user add` on both nodes, or copy the other node's file of users."
  - "Ejecute `ccgd user add` en ambos nodos, o copie el fichero de usuarios del otro."
users_not_copied:
  - "Users are not copied between the nodes of a pair: do the same on the other one."
  - "Los usuarios no se copian entre los nodos de una pareja: haga lo mismo en el otro."
doctor.plants_untried:
  - not called, since the other node may be in touch with them
  - no se las llama, porque el otro nodo puede estar comunicando con ellas
doctor.try_plants:
  - "To try them from here, run `ccgd handover` and then `ccgd doctor` again."
  - "Para probarlas desde aquí, ejecute `ccgd handover` y repita `ccgd doctor`."
demo.no_etcd:
  - "--pair needs the program etcd; on Debian, `apt install etcd-server`"
  - "--pair necesita el programa etcd; en Debian, `apt install etcd-server`"
demo.not_with_iccp: [--pair and --iccp are separate demos, --pair e --iccp son demostraciones distintas]
demo.starting:
  - Starting three etcd members, two gateways, the operator and the plants, all on this machine.
  - Arrancando tres miembros de etcd, dos pasarelas, el OS y las instalaciones, todo en esta máquina.
demo.is_active: ["node {node} is active", "el nodo {node} está activo"]
demo.is_standby: ["node {node} is on standby, and up to date", "el nodo {node} está en reserva, y al día"]
demo.too_slow: ["node {node} was not ready in {seconds:g} s", "el nodo {node} no estuvo listo en {seconds:g} s"]
demo.delivered: ["{centre} orders {order}, and {name} confirms", "{centre} ordena {order}, y {name} confirma"]
demo.undelivered: ["{order} from {centre} did not reach {name}", "{order}, de {centre}, no llegó a {name}"]
demo.killed: ["kill -9 of node {node}", "kill -9 al nodo {node}"]
demo.took_over:
  - "node {node} serves the centres, {seconds:.2f} s after the kill"
  - "el nodo {node} atiende a los centros {seconds:.2f} s después"
demo.kept:
  - "{centre} still holds the role, and {name} is still reduced"
  - "{centre} conserva el rol, y {name} sigue reducida"
demo.not_kept:
  - "{centre} lost the role, or {name} is not reduced"
  - "{centre} ha perdido el rol, o {name} no está reducida"
demo.record:
  - "the journal of {node} is intact: {count} events, with the orders taken by {nodes:and}"
  - "el diario de {node} está íntegro: {count} eventos, con las órdenes recibidas por {nodes:and}"
demo.orders_missing: ["the journal of {node} lacks an order", "al diario de {node} le falta una orden"]
demo.held: [Everything held., Todo se ha cumplido.]
doctor.on_standby: ["{text}, on standby", "{text}, en reserva"]
