comment:
  changes:
    - |-
      After a change, `ccgd validate site.yaml` lists every mistake with its line, and
      `ccgd reload site.yaml` applies it to a running gateway. Every key is in docs/site.md.
      To add plants from a list, or change them: ccgd import LIST --into site.yaml --update
    - |-
      Tras un cambio, `ccgd validate site.yaml` da cada error con su línea, y `ccgd reload site.yaml`
      lo aplica a la pasarela en marcha. Todas las claves están en docs/site.md.
      Para añadir o modificar instalaciones: ccgd import LISTA --into site.yaml --update
  data:
    - the journal and the history; relative to this file
    - el diario y el histórico; ruta relativa a este fichero
  role:
    - addresses; leave out where there is one centre
    - direcciones; se omite si hay un solo centro
  centres:
    - |-
      Who gives orders, the main centre first. These listen on this machine only. For the real ones,
      give the address of a network interface and either `allow` or `tls`:
    - |-
      Quién da las órdenes, con el centro principal primero. Así solo se admiten conexiones desde esta
      máquina. Para los centros reales, ponga la dirección de una interfaz de red, y `allow` o `tls`:
  console:
    - The console, at http://127.0.0.1:8080. Leave this out and no port is opened for it.
    - La consola, en http://127.0.0.1:8080. Si se omite, no se abre ningún puerto para ella.
