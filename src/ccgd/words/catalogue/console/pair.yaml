pair.node: ["Node {node}", "Nodo {node}"]
pair.backed: ["active, with a standby", "activo, con reserva"]
pair.unbacked: ["active, NO standby", "activo, SIN reserva"]
pair.on_standby: [on standby, en reserva]
pair.standby: ["Node {node} is on standby", "El nodo {node} está en reserva"]
pair.look_at:
  - "It sees no plant and takes no action. Open the console of the active node, {active}."
  - "No ve ninguna instalación ni admite acciones. Abra la consola del nodo activo, {active}."
pair.none_seen:
  - It sees no active node. Check the other node and etcd at once.
  - No ve ningún nodo activo. Revise de inmediato el otro nodo y etcd.
