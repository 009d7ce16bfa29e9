# The list of points, and the template of a list of plants.
about.role_claim: [Claim of the SRAP role, Toma del rol SRAP]
about.role_following: ["Centre obeyed, from 1", "Centro al que se obedece, desde 1"]
about.p: [Active power, Potencia activa]
about.q: [Reactive power, Potencia reactiva]
about.u: [Voltage, Tensión]
about.link: ["Link to the plant: 1 while it answers", "Enlace con la instalación: 1 si responde"]
about.srap_predisposition: [SRAP predisposition, Predisposición SRAP]
about.srap_fast: [Fast SRAP activation, Activación SRAP rápida]
about.srap_medium: [Medium SRAP activation, Activación SRAP media]
about.srap_slow: [Slow SRAP activation, Activación SRAP lenta]
about.test_mode: [Test mode, Modo de pruebas]
about.p_limit: [Power limit, Limitación de potencia]
about.p_min: [Minimum limit, Límite mínimo]
about.q_additional_generation: [Additional capacity to generate, Capacidad adicional a generar]
about.q_additional_absorption: [Additional capacity to absorb, Capacidad adicional a absorber]
about.p_limit_motive: [Motive of the limit, Motivo de la limitación]
about.voltage_mode: ["Voltage mode: 0 off, 1 U, 2 Q", "Modo de tensión: 0 apagado, 1 U, 2 Q"]
about.u_setpoint: [Voltage setpoint, Consigna de tensión]
about.q_setpoint: [Reactive power setpoint, Consigna de reactiva]
about.srad: ["SRAD consigna: 0 or 1", "Consigna SRAD: 0 o 1"]
echo: [echo, eco]
column.address: [Address, Dirección]
column.owner: [Owner, Instalación]
column.signal: [Signal, Señal]
column.kind: [Kind, Clase]
column.unit: [Unit, Unidad]
column.description: [Description, Descripción]
column.common_address: [Common address, Dirección común]
column.iec104_types: [IEC 104 types, Tipos IEC 104]
column.iec104_scale: [IEC 104 scale, Escala IEC 104]
column.iec104_groups: [Interrogation groups, Grupos de interrogación]
column.modbus_table: [Modbus table, Tabla Modbus]
column.modbus_address: [Modbus address, Dirección Modbus]
column.modbus_type: [Modbus type, Tipo Modbus]
column.modbus_quality_table: [Quality table, Tabla de calidad]
column.modbus_quality_address: [Quality address, Dirección de calidad]
help.plant.plant: [A different name for each plant., Un nombre distinto para cada instalación.]
help.plant.max_power_mw: ["In MW: 49.9 and not 49900.", "En MW: 49,9 y no 49900."]
help.plant.nominal_kv: [Needed for voltage control., Necesaria para el control de tensión.]
help.plant.services: ["One or more, with commas between.", "Uno o varios, separados por comas."]
help.plant.protocol: ["If empty, that of the profile.", "Si se deja vacío, el del perfil."]
help.plant.host: [The device's IP address or name., Dirección IP o nombre del equipo.]
help.plant.port: ["If empty: 502, or 2404 for IEC 104.", "Vacío: 502 en Modbus, 2404 en IEC 104."]
help.plant.unit_id: [Modbus only., Solo en Modbus.]
help.plant.common_address: [IEC 104 only., Solo en IEC 104.]
help.plant.profile: ["One listed, or one in Signals.", "Uno de la lista, o uno de la hoja Señales."]
help.plant.kind:
  - If empty, by its services.
  - "Vacío: consumidor si presta el SRAD; si no, generador."
help.plant.cups: [To find its meter's curve., Para encontrar la curva de su contador.]
help.plant.telephone: [Whom to call at the plant., A quién llamar en la instalación.]
help.plant.owner: [The company that owns it., La empresa propietaria.]
help.plant.zone: [Its region or part of the grid., Su región o zona de red.]
help.plant.plant_group: [If it acts as one with others., "Si actúa junto con otras, como una sola."]
help.plant_group.plant_group: [The name used in Plants., El nombre que se usa en la hoja Plantas.]
help.plant_group.services: [Those that it is ordered as a whole., Los que se le ordenan en conjunto.]
help.plant.programming_unit: [SRAD only., Solo en SRAD.]
help.plant.srad.assigned_mw: ["That of the whole unit, in SRAD.", "La de toda la unidad, en SRAD."]
help.signal.profile: [The name used in Plants., El nombre que se usa en la hoja Plantas.]
help.signal.signal: [A row for each signal., Una fila por señal.]
help.signal.table: [Modbus only., Solo en Modbus.]
help.signal.address: ["In Modbus, from 0. Or the IOA.", "En Modbus, desde 0. En IEC 104, la IOA."]
help.signal.type: ["U16, I32 or M_ME_NC_1 will do too.", "Valen también U16, I32 o M_ME_NC_1."]
help.signal.word_order: ["big: high word first.", "big: primero la palabra alta."]
help.signal.scale: [Multiplies the raw value., Multiplica el valor bruto.]
help.signal.unit: ["If empty, MW, Mvar or kV.", "Si se deja vacío, MW, Mvar o kV."]
help.signal.echo: ["In IEC 104, the IOA that echoes it.", "En IEC 104, la IOA que repite la orden."]
help.signal.bit: ["If a state is one bit, from 0.", "Si un estado es un bit del registro, desde 0."]
help.signal.invert: ["Yes, if a state is the reverse.", "Sí, si el estado o el mando va al revés."]
help.own_signal.own_signal: [The name used in Signals., El nombre que se usa en la hoja Señales.]
help.own_signal.offset:
  - "From the base: 4-9, 41-49."
  - "Se suma a la dirección base: 4 a 9, 41 a 49."
help.own_signal.kind:
  - Switches and setpoints go down.
  - Mandos y consignas van hacia la instalación.
help.own_signal.unit: [As the control centre sees it., La que ve el centro de control.]
help.own_signal.description:
  - For the points and the console.
  - Para la lista de puntos y la consola.
help.own_signal.alarm_when:
  - A state's values that are alarms.
  - Valores de un estado que son alarma.
