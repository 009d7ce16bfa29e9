# The commands that set up, operate and diagnose a gateway. `about` is each one's description.
about:
  ccgd:
    - "A telecontrol gateway for Spain's generation and demand control centres.\n\nExit status: 0 all well, 1 a breach or a broken chain, 2 input that cannot be used."
    - "Pasarela de telecontrol para centros de control de generación y demanda (CCGD).\n\nCódigo de salida: 0 todo bien, 1 un incumplimiento o un diario dañado, 2 datos que no se pueden usar."
  demo:
    - Show the gateway at work between a simulated operator and simulated plants.
    - Muestra la pasarela en marcha, con el OS y las instalaciones simulados.
  init:
    - Write a site, from your list of plants or as an example, and an Excel template for lists.
    - Crea una configuración, de ejemplo o a partir de su lista de instalaciones, y una plantilla de Excel.
  import:
    - "Turn lists of plants and signals into site entries.\nThey are printed unless told where."
    - "Convierte listas de instalaciones y señales en entradas de la configuración.\nSi no se indica destino, se muestran en pantalla."
  validate:
    - "Check a site, and list every mistake with its line.\nWarnings do not fail it."
    - "Comprueba una configuración, y da cada error con su línea.\nLos avisos no la invalidan."
  points:
    - List the addresses that the centres see, to hand to the other side.
    - Enumera las direcciones que ven los centros, para entregarlas a la otra parte.
  run:
    - "Run the gateway.\nSIGHUP reloads the site, and SIGTERM ends it."
    - "Arranca la pasarela.\nSIGHUP recarga la configuración, y SIGTERM la detiene."
  status:
    - Show a running gateway's alarms, role, clock, links and standing orders.
    - Muestra las alarmas, el rol, el reloj, los enlaces y las órdenes vigentes.
  test-mode:
    - Put a plant in test mode, where SRAP and SRAD activations do not cut its power.
    - "Pone una instalación en modo de pruebas: las activaciones de SRAP y SRAD no reducen su potencia."
  reload:
    - "Apply the site file to the running gateway.\nLinks that have not changed are left alone."
    - "Aplica el fichero de configuración a la pasarela en marcha.\nLos enlaces que no cambian no se tocan."
  resolve:
    - "Say what stands at a plant where the record cannot.\nAsk the operator first."
    - "Indica qué está vigente en una instalación cuando el diario no lo aclara.\nConsulte antes al OS."
  fixed-setpoint:
    - Enter a fixed voltage or reactive setpoint that the operator has sent by e-mail.
    - Registra una consigna fija de tensión o de reactiva que el OS ha enviado por correo.
  user: [Say who may log in to the console., Decide quién puede entrar en la consola.]
  user add:
    - "Add a user.\nThe password is asked for, or read from standard input."
    - "Da de alta a un usuario.\nLa contraseña se pregunta, o se lee de la entrada estándar."
  user password:
    - Change a user's password, and end their sessions.
    - Cambia la contraseña de un usuario, y cierra sus sesiones.
  user role:
    - Change a user's role, and end their sessions.
    - Cambia el rol de un usuario, y cierra sus sesiones.
  user remove:
    - Remove a user, and end their sessions.
    - Da de baja a un usuario, y cierra sus sesiones.
  user list: [List the users and their roles., Enumera los usuarios y sus roles.]
  doctor:
    - "Check the clock, disk, limits, ports, certificates and plants, and say what to fix.\n\nIt writes to no plant, and is safe beside a running gateway. Run it as the gateway's user."
    - "Revisa reloj, disco, límites, puertos, certificados e instalaciones, y dice qué corregir.\n\nNo escribe en ninguna instalación, y se puede usar con la pasarela en marcha. Ejecútelo con el usuario de la pasarela."
  probe:
    - "Read every signal of a plant, and point out what looks wrongly mapped.\n\nIt writes nothing. It makes its own connection, which a plant that takes one master may put before the gateway's."
    - "Lee todas las señales de una instalación, y señala las que parecen mal asignadas.\n\nNo escribe nada. Abre su propia conexión: un equipo que solo admita un maestro puede desconectar por ello a la pasarela."
  trace:
    - Show the decoded frames of one link of the running gateway.
    - Muestra decodificadas las tramas de un enlace de la pasarela en marcha.
  inspect:
    - "Show how a file is understood: header, columns, units, zone, first rows, what is ignored."
    - "Muestra cómo se interpreta un fichero: cabecera, columnas, unidades, zona, primeras filas y lo que se ignora."
  simulate: ["Run simulated plants, or a simulated operator.", "Simula las instalaciones, o al OS."]
  simulate plants:
    - Serve every plant of a site on loopback, until Ctrl-C.
    - Simula en esta máquina todas las instalaciones de la configuración, hasta Ctrl-C.
  simulate operator:
    - "Give orders to a running gateway, as the control centres do.\n\nWorks only where every plant is on loopback. Exits with 1 if an order is not delivered."
    - "Da órdenes a una pasarela en marcha, como los centros de control del OS.\n\nSolo funciona si todas las instalaciones están en esta máquina. Termina con 1 si alguna orden no se entrega."
demo:
  --once:
    - Exit after the story, with 0 only if all of it held.
    - Termina al acabar la secuencia, con 0 solo si todo se ha cumplido.
  --pair:
    - Show a standby taking over from a gateway that is killed, and exit. It needs etcd.
    - Muestra cómo un nodo de reserva releva a una pasarela que cae, y termina. Necesita etcd.
  --iccp:
    - Link the centres by ICCP, with orders as points, instead of IEC 104.
    - Enlaza los centros por ICCP, con las órdenes como puntos, en vez de por IEC 104.
  --browser:
    - Open the console in a browser, where there is a display.
    - Abre la consola en un navegador, si hay pantalla.
init:
  DIR: [Where to write site.yaml., Dónde escribir site.yaml.]
  --from:
    - Your plants, in place of the example's.
    - Sus instalaciones, en lugar de las del ejemplo.
  --name: [The control centre's name., El nombre del centro de control.]
import:
  FILE: [Excel or CSV lists., Listas en Excel o CSV.]
  --into:
    - Add to this site, keeping its comments.
    - Añade a esta configuración, y conserva sus comentarios.
  --update:
    - Let the list change entries that the site has.
    - Permite que la lista cambie entradas que ya existen.
points:
  --out:
    - Write the result to this file. An .xlsx also imports back.
    - Escribe el resultado en este fichero. Un .xlsx se puede volver a importar.
test-mode:
  --minutes: [How long until it expires by itself., Cuántos minutos tarda en caducar por sí solo.]
  --end: [End it now., Lo termina ahora.]
reload:
  --dry-run:
    - Only say what would change and be dropped.
    - Solo dice qué cambiaría y qué se perdería.
resolve:
  --plant:
    - A plant, group, programming unit or PPS.
    - Una instalación, agrupación, unidad de programación o PPS.
  --all: [Every plant in doubt., Todas las instalaciones en duda.]
  --stands:
    - "What is in doubt does stand: keep it in force."
    - "Lo que está en duda sí está vigente: se mantiene."
  --release: ["It does not stand: release the plant.", "No está vigente: se libera la instalación."]
  --leave:
    - "It does not stand: leave the plant as it is."
    - "No está vigente: la instalación queda como está."
fixed-setpoint:
  --plant: [The name of the plant or PPS., El nombre de la instalación o del PPS.]
  --kv: [A voltage setpoint., Una consigna de tensión.]
  --mvar: [A reactive setpoint., Una consigna de reactiva.]
  --effective: [When it applies; else now., "Cuándo entra en vigor; si no se indica, ahora."]
  --notified: [When the e-mail came; else now., "Cuándo llegó el correo; si no se indica, ahora."]
  --cancel: [Cancel the one that waits., Anula la que está pendiente.]
user:
  NAME: [As the journal will show it., Tal como aparecerá en el diario.]
  ROLE: [Only an operator can act; display is for a wall screen., Solo operator puede actuar; display es para un panel mural.]
  --role: [Only an operator can act; display is for a wall screen., Solo operator puede actuar; display es para un panel mural.]
probe:
  --all: ["Read every plant, into one table.", "Lee todas las instalaciones, en una sola tabla."]
trace:
  --centre:
    - A centre's link, in place of a plant's.
    - El enlace de un centro, en lugar del de una instalación.
  --seconds:
    - Stop after this long; else at Ctrl-C.
    - Termina tras estos segundos; si no, con Ctrl-C.
  --out: [Also save a capture for Wireshark., Guarda además una captura para Wireshark.]
  --hex: [Show each frame's bytes too., Muestra también los bytes de cada trama.]
inspect:
  FILE: [Any table that ccgd reads., Cualquier tabla de las que lee ccgd.]
  --site:
    - For --mapping and --save; else CCGD_SITE.
    - Para --mapping y --save; si no se indica, CCGD_SITE.
  --plant: [Whose rows or tags to take., De qué instalación se toman las filas o etiquetas.]
  --save:
    - Keep the reading options in the site, under this name.
    - Guarda las opciones de lectura en la configuración, con este nombre.
  --rows: [How many rows to show., Cuántas filas se muestran.]
simulate plants:
  --speed: ["How many times faster P, Q and U move.", "Cuántas veces más deprisa varían P, Q y U."]
  --seed: [Chooses the weather and the noise., Elige la meteorología y el ruido.]
simulate operator:
  --script:
    - A table with time, target, signal, value and, if you like, centre.
    - Una tabla con time, target, signal, value y, si quiere, centre.
  --speed: [How many times faster the orders come., Cuántas veces más deprisa llegan las órdenes.]
