# The commands of a pair.
about:
  handover:
    - "Move the work to the pair's standby, with nothing lost.\nEither node may be asked."
    - "Pasa el servicio al nodo de reserva, sin perder nada.\nPuede pedirse a cualquiera de los dos."
  confirm-off:
    - "Say that a node which was lost is switched off.\nThe active node then stops allowing for orders given through it."
    - "Declara apagado un nodo del que no hay noticias.\nEl nodo activo deja de contar con que reciba órdenes."
handover:
  --to:
    - The node that is to be active. If it already is, nothing is done.
    - El nodo que debe quedar activo. Si ya lo está, no se hace nada.
confirm-off:
  --node: [The node that is off., El nodo que está apagado.]
